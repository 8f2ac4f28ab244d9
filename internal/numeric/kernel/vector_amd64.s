//go:build !purego

#include "textflag.h"

// Each routine is its twin in vector.go or panels.go. AX counts the elements
// done, and CX those in all.

// LEFT jumps to label when fewer than n elements are left.
#define LEFT(n, label) \
	LEAQ n(AX), DX; \
	CMPQ DX, CX;    \
	JGT  label

// FOLD sums the lanes of Y0 into the low lane of X0.
#define FOLD \
	VEXTRACTF128 $1, Y0, X1; \
	VADDPD       X1, X0, X0; \
	VHADDPD      X0, X0, X0

// func dotAVX2(x, y []float64) float64
TEXT ·dotAVX2(SB), NOSPLIT, $0-56
	MOVQ   x_base+0(FP), SI
	MOVQ   x_len+8(FP), CX
	MOVQ   y_base+24(FP), DI
	XORQ   AX, AX
	VXORPD Y0, Y0, Y0
	VXORPD Y1, Y1, Y1
	VXORPD Y2, Y2, Y2
	VXORPD Y3, Y3, Y3

by16:
	LEFT(16, by4)
	VMOVUPD     (SI)(AX*8), Y4
	VMOVUPD     32(SI)(AX*8), Y5
	VMOVUPD     64(SI)(AX*8), Y6
	VMOVUPD     96(SI)(AX*8), Y7
	VFMADD231PD (DI)(AX*8), Y4, Y0
	VFMADD231PD 32(DI)(AX*8), Y5, Y1
	VFMADD231PD 64(DI)(AX*8), Y6, Y2
	VFMADD231PD 96(DI)(AX*8), Y7, Y3
	MOVQ        DX, AX
	JMP         by16

by4:
	LEFT(4, fold)
	VMOVUPD     (SI)(AX*8), Y4
	VFMADD231PD (DI)(AX*8), Y4, Y0
	MOVQ        DX, AX
	JMP         by4

fold:
	VADDPD Y1, Y0, Y0
	VADDPD Y3, Y2, Y2
	VADDPD Y2, Y0, Y0
	FOLD

by1:
	LEFT(1, done)
	VMOVSD      (SI)(AX*8), X4
	VFMADD231SD (DI)(AX*8), X4, X0
	MOVQ        DX, AX
	JMP         by1

done:
	VMOVSD X0, ret+48(FP)
	VZEROUPPER
	RET

#define AXPY(offset) \
	VMOVUPD     offset(DI)(AX*8), Y1;     \
	VFMADD231PD offset(SI)(AX*8), Y0, Y1; \
	VMOVUPD     Y1, offset(DI)(AX*8)

// func axpyAVX2(y []float64, a float64, x []float64)
TEXT ·axpyAVX2(SB), NOSPLIT, $0-56
	MOVQ         y_base+0(FP), DI
	MOVQ         y_len+8(FP), CX
	VBROADCASTSD a+24(FP), Y0
	MOVQ         x_base+32(FP), SI
	XORQ         AX, AX

by16:
	LEFT(16, by4)
	AXPY(0)
	AXPY(32)
	AXPY(64)
	AXPY(96)
	MOVQ DX, AX
	JMP  by16

by4:
	LEFT(4, by1)
	AXPY(0)
	MOVQ DX, AX
	JMP  by4

by1:
	LEFT(1, done)
	VMOVSD      (DI)(AX*8), X1
	VFMADD231SD (SI)(AX*8), X0, X1
	VMOVSD      X1, (DI)(AX*8)
	MOVQ        DX, AX
	JMP         by1

done:
	VZEROUPPER
	RET

// func affineAVX2(y []float64, a float64, x, shift []float64)
TEXT ·affineAVX2(SB), NOSPLIT, $0-80
	MOVQ         y_base+0(FP), DI
	MOVQ         y_len+8(FP), CX
	VBROADCASTSD a+24(FP), Y0
	MOVQ         x_base+32(FP), SI
	MOVQ         shift_base+56(FP), BX
	XORQ         AX, AX

by4:
	LEFT(4, by1)
	VMOVUPD (SI)(AX*8), Y1
	VSUBPD  (BX)(AX*8), Y1, Y1
	VMULPD  Y0, Y1, Y1
	VMOVUPD Y1, (DI)(AX*8)
	MOVQ    DX, AX
	JMP     by4

by1:
	LEFT(1, done)
	VMOVSD (SI)(AX*8), X1
	VSUBSD (BX)(AX*8), X1, X1
	VMULSD X0, X1, X1
	VMOVSD X1, (DI)(AX*8)
	MOVQ   DX, AX
	JMP    by1

done:
	VZEROUPPER
	RET

// FIRSTROW and NEXTROW walk R10 down the rows, and R11 along their weights.
#define FIRSTROW \
	LEAQ (SI)(AX*8), R10; \
	XORQ R11, R11

#define NEXTROW(label) \
	ADDQ R9, R10; \
	INCQ R11;     \
	CMPQ R11, R8; \
	JLT  label

// func combineAVX2(y, weights, data []float64, stride int)
TEXT ·combineAVX2(SB), NOSPLIT, $0-80
	MOVQ y_base+0(FP), DI
	MOVQ y_len+8(FP), CX
	MOVQ weights_base+24(FP), BX
	MOVQ weights_len+32(FP), R8
	MOVQ data_base+48(FP), SI
	MOVQ stride+72(FP), R9
	SHLQ $3, R9
	XORQ AX, AX

by16:
	LEFT(16, by4)
	VMOVUPD (DI)(AX*8), Y0
	VMOVUPD 32(DI)(AX*8), Y1
	VMOVUPD 64(DI)(AX*8), Y2
	VMOVUPD 96(DI)(AX*8), Y3
	FIRSTROW

rows16:
	VBROADCASTSD (BX)(R11*8), Y4
	VFMADD231PD  (R10), Y4, Y0
	VFMADD231PD  32(R10), Y4, Y1
	VFMADD231PD  64(R10), Y4, Y2
	VFMADD231PD  96(R10), Y4, Y3
	NEXTROW(rows16)
	VMOVUPD      Y0, (DI)(AX*8)
	VMOVUPD      Y1, 32(DI)(AX*8)
	VMOVUPD      Y2, 64(DI)(AX*8)
	VMOVUPD      Y3, 96(DI)(AX*8)
	MOVQ         DX, AX
	JMP          by16

by4:
	LEFT(4, by1)
	VMOVUPD (DI)(AX*8), Y0
	FIRSTROW

rows4:
	VBROADCASTSD (BX)(R11*8), Y4
	VFMADD231PD  (R10), Y4, Y0
	NEXTROW(rows4)
	VMOVUPD      Y0, (DI)(AX*8)
	MOVQ         DX, AX
	JMP          by4

by1:
	LEFT(1, done)
	VMOVSD (DI)(AX*8), X0
	FIRSTROW

rows1:
	VMOVSD      (BX)(R11*8), X4
	VFMADD231SD (R10), X4, X0
	NEXTROW(rows1)
	VMOVSD      X0, (DI)(AX*8)
	MOVQ        DX, AX
	JMP         by1

done:
	VZEROUPPER
	RET

#define SWEEP(offset, sum) \
	VMOVUPD      offset(DI)(AX*8), Y2;      \
	VMOVUPD      offset(R10)(AX*8), Y3;     \
	VFNMADD231PD offset(SI)(AX*8), Y8, Y2;  \
	VFNMADD231PD offset(BX)(AX*8), Y9, Y2;  \
	VFMADD231PD  Y2, Y10, Y3;               \
	VFMADD231PD  offset(R9)(AX*8), Y2, sum; \
	VMOVUPD      Y2, offset(DI)(AX*8);      \
	VMOVUPD      Y3, offset(R10)(AX*8)

// func sweepAVX2(row, v, w, u, y []float64, a, b, c float64) float64
TEXT ·sweepAVX2(SB), NOSPLIT, $0-152
	MOVQ         row_base+0(FP), DI
	MOVQ         row_len+8(FP), CX
	MOVQ         v_base+24(FP), SI
	MOVQ         w_base+48(FP), BX
	MOVQ         u_base+72(FP), R9
	MOVQ         y_base+96(FP), R10
	VBROADCASTSD a+120(FP), Y8
	VBROADCASTSD b+128(FP), Y9
	VBROADCASTSD c+136(FP), Y10
	XORQ         AX, AX
	VXORPD       Y0, Y0, Y0
	VXORPD       Y1, Y1, Y1

by8:
	LEFT(8, by4)
	SWEEP(0, Y0)
	SWEEP(32, Y1)
	MOVQ DX, AX
	JMP  by8

by4:
	LEFT(4, fold)
	SWEEP(0, Y0)
	MOVQ DX, AX

fold:
	VADDPD Y1, Y0, Y0
	FOLD

by1:
	LEFT(1, done)
	VMOVSD       (DI)(AX*8), X2
	VMOVSD       (R10)(AX*8), X3
	VFNMADD231SD (SI)(AX*8), X8, X2
	VFNMADD231SD (BX)(AX*8), X9, X2
	VFMADD231SD  X2, X10, X3
	VFMADD231SD  (R9)(AX*8), X2, X0
	VMOVSD       X2, (DI)(AX*8)
	VMOVSD       X3, (R10)(AX*8)
	MOVQ         DX, AX
	JMP          by1

done:
	VMOVSD X0, ret+144(FP)
	VZEROUPPER
	RET

// func scatterAVX2(dst, src []float64, scale float64, step0, step1 int)
TEXT ·scatterAVX2(SB), NOSPLIT, $0-72
	MOVQ         dst_base+0(FP), DI
	MOVQ         src_base+24(FP), SI
	MOVQ         src_len+32(FP), CX
	VBROADCASTSD scale+48(FP), Y0
	MOVQ         step0+56(FP), R8
	MOVQ         step1+64(FP), R9
	XORQ         AX, AX

by8:
	LEFT(8, by4)
	VMULPD  (SI)(AX*8), Y0, Y1
	VMULPD  32(SI)(AX*8), Y0, Y2
	VMOVUPD Y1, (DI)
	LEAQ    (DI)(R8*8), DI
	VMOVUPD Y2, (DI)
	LEAQ    (DI)(R9*8), DI
	MOVQ    DX, AX
	JMP     by8

by4:
	LEFT(4, by1)
	VMULPD  (SI)(AX*8), Y0, Y1
	VMOVUPD Y1, (DI)
	LEAQ    (DI)(R8*8), DI
	MOVQ    DX, AX

by1:
	LEFT(1, done)
	VMULSD (SI)(AX*8), X0, X1
	VMOVSD X1, (DI)
	ADDQ   $8, DI
	MOVQ   DX, AX
	JMP    by1

done:
	VZEROUPPER
	RET

// func transposeAVX2(dst []float64, dstStride int, src []float64, srcStride, depth int)
TEXT ·transposeAVX2(SB), NOSPLIT, $0-72
	MOVQ dst_base+0(FP), DI
	MOVQ dstStride+24(FP), BX
	MOVQ src_base+32(FP), SI
	MOVQ srcStride+56(FP), R8
	MOVQ depth+64(FP), CX
	SHLQ $3, BX
	LEAQ (SI)(R8*8), R9
	LEAQ (R9)(R8*8), R10
	LEAQ (R10)(R8*8), R11
	XORQ AX, AX

by2:
	LEFT(2, by1)
	VMOVUPD     (SI)(AX*8), X0
	VMOVUPD     (R9)(AX*8), X1
	VINSERTF128 $1, (R10)(AX*8), Y0, Y0
	VINSERTF128 $1, (R11)(AX*8), Y1, Y1
	VUNPCKLPD   Y1, Y0, Y2
	VUNPCKHPD   Y1, Y0, Y3
	VMOVUPD     Y2, (DI)
	VMOVUPD     Y3, (DI)(BX*1)
	LEAQ        (DI)(BX*2), DI
	MOVQ        DX, AX
	JMP         by2

by1:
	LEFT(1, done)
	VMOVSD  (SI)(AX*8), X0
	VMOVHPD (R9)(AX*8), X0, X0
	VMOVSD  (R10)(AX*8), X1
	VMOVHPD (R11)(AX*8), X1, X1
	VMOVUPD X0, (DI)
	VMOVUPD X1, 16(DI)

done:
	VZEROUPPER
	RET

// func squaresAVX2(y, x []float64)
TEXT ·squaresAVX2(SB), NOSPLIT, $0-48
	MOVQ y_base+0(FP), DI
	MOVQ y_len+8(FP), CX
	MOVQ x_base+24(FP), SI
	XORQ AX, AX

by4:
	LEFT(4, by1)
	VMOVUPD     (SI)(AX*8), Y0
	VFMADD213PD (DI)(AX*8), Y0, Y0
	VMOVUPD     Y0, (DI)(AX*8)
	MOVQ        DX, AX
	JMP         by4

by1:
	LEFT(1, done)
	VMOVSD      (SI)(AX*8), X0
	VFMADD213SD (DI)(AX*8), X0, X0
	VMOVSD      X0, (DI)(AX*8)
	MOVQ        DX, AX
	JMP         by1

done:
	VZEROUPPER
	RET
