//go:build !purego

#include "textflag.h"

// Each routine is its twin in loops.go. The two products keep four partial sums
// of a row, to hide the latency of a multiply-add, and add them in the same
// order, so they give the same bits.
//
//	DI  the row of y       R8   the rows left    R9   the row's place in start
//	SI  x                  R10  index            R11  value
//	AX  the entry          CX   the row's end

// ARGUMENTS loads all but the lanes of keep and scale, and points BX and DX at those.
#define ARGUMENTS \
	MOVQ y_base+0(FP), DI;       \
	MOVQ y_len+8(FP), R8;        \
	MOVQ keep+24(FP), BX;        \
	MOVQ scale+32(FP), DX;       \
	MOVQ start_base+40(FP), R9;  \
	MOVQ index_base+64(FP), R10; \
	MOVQ value_base+88(FP), R11; \
	MOVQ x_base+112(FP), SI;     \
	MOVQ (R9), AX

// ENTRY512 adds entry AX + n, times its row of x, to sum.
#define ENTRY512(n, sum) \
	MOVL         (4*n)(R10)(AX*4), BX; \
	SHLQ         $6, BX;               \
	VBROADCASTSD (8*n)(R11)(AX*8), Z4; \
	VFMADD231PD  (SI)(BX*1), Z4, sum

#define ENTRY256(n, low, high) \
	MOVL         (4*n)(R10)(AX*4), BX; \
	SHLQ         $6, BX;               \
	VBROADCASTSD (8*n)(R11)(AX*8), Y8; \
	VFMADD231PD  (SI)(BX*1), Y8, low;  \
	VFMADD231PD  32(SI)(BX*1), Y8, high

// func multiplyAVX512(y Block, keep, scale *Lanes, start []int, index []int32, value []float64, x Block)
TEXT ·multiplyAVX512(SB), NOSPLIT, $0-136
	ARGUMENTS
	VMOVUPD (BX), Z5
	VMOVUPD (DX), Z6
	JMP     next

row:
	ADDQ   $8, R9
	MOVQ   (R9), CX
	LEAQ   -4(CX), DX
	VXORPD X0, X0, X0
	VXORPD X1, X1, X1
	VXORPD X2, X2, X2
	VXORPD X3, X3, X3
	CMPQ   AX, DX
	JGT    one

four:
	ENTRY512(0, Z0)
	ENTRY512(1, Z1)
	ENTRY512(2, Z2)
	ENTRY512(3, Z3)
	ADDQ $4, AX
	CMPQ AX, DX
	JLE  four

one:
	CMPQ AX, CX
	JGE  store
	ENTRY512(0, Z0)
	INCQ AX
	JMP  one

store:
	VADDPD      Z1, Z0, Z0
	VADDPD      Z3, Z2, Z2
	VADDPD      Z2, Z0, Z0
	VMULPD      (DI), Z5, Z1
	VFMADD231PD Z0, Z6, Z1
	VMOVUPD     Z1, (DI)
	ADDQ        $64, DI

next:
	DECQ R8
	JGE  row
	VZEROUPPER
	RET

// func multiplyAVX2(y Block, keep, scale *Lanes, start []int, index []int32, value []float64, x Block)
TEXT ·multiplyAVX2(SB), NOSPLIT, $0-136
	ARGUMENTS
	VMOVUPD (BX), Y10
	VMOVUPD 32(BX), Y11
	VMOVUPD (DX), Y12
	VMOVUPD 32(DX), Y13
	JMP     next

row:
	ADDQ   $8, R9
	MOVQ   (R9), CX
	LEAQ   -4(CX), DX
	VXORPD X0, X0, X0
	VXORPD X1, X1, X1
	VXORPD X2, X2, X2
	VXORPD X3, X3, X3
	VXORPD X4, X4, X4
	VXORPD X5, X5, X5
	VXORPD X6, X6, X6
	VXORPD X7, X7, X7
	CMPQ   AX, DX
	JGT    one

four:
	ENTRY256(0, Y0, Y4)
	ENTRY256(1, Y1, Y5)
	ENTRY256(2, Y2, Y6)
	ENTRY256(3, Y3, Y7)
	ADDQ $4, AX
	CMPQ AX, DX
	JLE  four

one:
	CMPQ AX, CX
	JGE  store
	ENTRY256(0, Y0, Y4)
	INCQ AX
	JMP  one

store:
	VADDPD      Y1, Y0, Y0
	VADDPD      Y3, Y2, Y2
	VADDPD      Y2, Y0, Y0
	VADDPD      Y5, Y4, Y4
	VADDPD      Y7, Y6, Y6
	VADDPD      Y6, Y4, Y4
	VMULPD      (DI), Y10, Y1
	VMULPD      32(DI), Y11, Y5
	VFMADD231PD Y0, Y12, Y1
	VFMADD231PD Y4, Y13, Y5
	VMOVUPD     Y1, (DI)
	VMOVUPD     Y5, 32(DI)
	ADDQ        $64, DI

next:
	DECQ R8
	JGE  row
	VZEROUPPER
	RET

// func updateAVX2(y Block, keep, scale *Lanes, x Block)
TEXT ·updateAVX2(SB), NOSPLIT, $0-64
	MOVQ    y_base+0(FP), DI
	MOVQ    y_len+8(FP), R8
	MOVQ    keep+24(FP), BX
	MOVQ    scale+32(FP), DX
	MOVQ    x_base+40(FP), SI
	VMOVUPD (BX), Y10
	VMOVUPD 32(BX), Y11
	VMOVUPD (DX), Y12
	VMOVUPD 32(DX), Y13
	JMP     next

row:
	VMULPD      (DI), Y10, Y0
	VMULPD      32(DI), Y11, Y1
	VFMADD231PD (SI), Y12, Y0
	VFMADD231PD 32(SI), Y13, Y1
	VMOVUPD     Y0, (DI)
	VMOVUPD     Y1, 32(DI)
	ADDQ        $64, SI
	ADDQ        $64, DI

next:
	DECQ R8
	JGE  row
	VZEROUPPER
	RET

// func dotAVX2(sum *Lanes, y, x Block)
TEXT ·dotAVX2(SB), NOSPLIT, $0-56
	MOVQ   sum+0(FP), BX
	MOVQ   y_base+8(FP), DI
	MOVQ   y_len+16(FP), R8
	MOVQ   x_base+32(FP), SI
	VXORPD X0, X0, X0
	VXORPD X1, X1, X1
	JMP    next

row:
	VMOVUPD     (DI), Y2
	VMOVUPD     32(DI), Y3
	VFMADD231PD (SI), Y2, Y0
	VFMADD231PD 32(SI), Y3, Y1
	ADDQ        $64, SI
	ADDQ        $64, DI

next:
	DECQ    R8
	JGE     row
	VMOVUPD Y0, (BX)
	VMOVUPD Y1, 32(BX)
	VZEROUPPER
	RET
