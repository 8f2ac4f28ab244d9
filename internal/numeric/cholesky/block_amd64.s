//go:build !purego

#include "textflag.h"

// Each routine is its twin in block.go. A row goes by fours, then a pair, then one.
// All rows are equally long, so the branches are predicted.
//
//	DI  the row of dst    R8  its stride in bytes    BX  the rows left
//	SI  the row of src    R9  its stride in bytes    CX  the columns
//	AX  the column        DX  the columns that go by fours

#define ARGUMENTS \
	MOVQ dst_base+0(FP), DI;   \
	MOVQ dstStride+24(FP), R8; \
	MOVQ src_base+32(FP), SI;  \
	MOVQ srcStride+56(FP), R9; \
	MOVQ rows+64(FP), BX;      \
	MOVQ cols+72(FP), CX;      \
	SHLQ $3, R8;               \
	SHLQ $3, R9;               \
	MOVQ CX, DX;               \
	ANDQ $~3, DX

// func addRowsAVX2(dst []float64, dstStride int, src []float64, srcStride, rows, cols int)
TEXT ·addRowsAVX2(SB), NOSPLIT, $0-80
	ARGUMENTS

row:
	XORQ  AX, AX
	TESTQ DX, DX
	JZ    pair

four:
	VMOVUPD (SI)(AX*8), Y0
	VADDPD  (DI)(AX*8), Y0, Y0
	VMOVUPD Y0, (DI)(AX*8)
	ADDQ    $4, AX
	CMPQ    AX, DX
	JLT     four

pair:
	TESTQ   $2, CX
	JZ      one
	VMOVUPD (SI)(AX*8), X0
	VADDPD  (DI)(AX*8), X0, X0
	VMOVUPD X0, (DI)(AX*8)
	ADDQ    $2, AX

one:
	TESTQ  $1, CX
	JZ     next
	VMOVSD (SI)(AX*8), X0
	VADDSD (DI)(AX*8), X0, X0
	VMOVSD X0, (DI)(AX*8)

next:
	ADDQ R8, DI
	ADDQ R9, SI
	DECQ BX
	JNZ  row
	VZEROUPPER
	RET

// func copyRowsAVX2(dst []float64, dstStride int, src []float64, srcStride, rows, cols int)
TEXT ·copyRowsAVX2(SB), NOSPLIT, $0-80
	ARGUMENTS

row:
	XORQ  AX, AX
	TESTQ DX, DX
	JZ    pair

four:
	VMOVUPD (SI)(AX*8), Y0
	VMOVUPD Y0, (DI)(AX*8)
	ADDQ    $4, AX
	CMPQ    AX, DX
	JLT     four

pair:
	TESTQ   $2, CX
	JZ      one
	VMOVUPD (SI)(AX*8), X0
	VMOVUPD X0, (DI)(AX*8)
	ADDQ    $2, AX

one:
	TESTQ  $1, CX
	JZ     next
	VMOVSD (SI)(AX*8), X0
	VMOVSD X0, (DI)(AX*8)

next:
	ADDQ R8, DI
	ADDQ R9, SI
	DECQ BX
	JNZ  row
	VZEROUPPER
	RET
