//go:build !purego

#include "textflag.h"

// Each routine is its twin in vector.go, matvec.go or panels.go. AX counts the
// elements done, and CX those in all.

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

// func dotAsm(x, y []float64) float64
TEXT ·dotAsm(SB), NOSPLIT, $0-56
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

// func axpyAsm(y []float64, a float64, x []float64)
TEXT ·axpyAsm(SB), NOSPLIT, $0-56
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

// func affineAsm(y []float64, a float64, x, shift []float64)
TEXT ·affineAsm(SB), NOSPLIT, $0-80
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

// func combineAsm(y, weights, data []float64, stride int)
TEXT ·combineAsm(SB), NOSPLIT, $0-80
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

// MOMENT adds one row's share, at its weight w, to a sum and to a sum of squares.
#define MOMENT(offset, move, subtract, multiply, add, fma, w, d, wd, shift, sum, squares) \
	move     offset(R10), d; \
	subtract shift, d, d;    \
	multiply w, d, wd;       \
	add      wd, sum, sum;   \
	fma      wd, d, squares

#define MOMENT4(offset, shift, sum, squares) \
	MOMENT(offset, VMOVUPD, VSUBPD, VMULPD, VADDPD, VFMADD231PD, Y6, Y7, Y8, shift, sum, squares)

// func momentsAsm(sums, squares, shift, weights, data []float64, stride int)
TEXT ·momentsAsm(SB), NOSPLIT, $0-128
	MOVQ sums_base+0(FP), DI
	MOVQ sums_len+8(FP), CX
	MOVQ squares_base+24(FP), R12
	MOVQ shift_base+48(FP), R13
	MOVQ weights_base+72(FP), BX
	MOVQ weights_len+80(FP), R8
	MOVQ data_base+96(FP), SI
	MOVQ stride+120(FP), R9
	SHLQ $3, R9
	XORQ AX, AX

by8:
	LEFT(8, by1)
	VMOVUPD (DI)(AX*8), Y0
	VMOVUPD 32(DI)(AX*8), Y1
	VMOVUPD (R12)(AX*8), Y2
	VMOVUPD 32(R12)(AX*8), Y3
	VMOVUPD (R13)(AX*8), Y4
	VMOVUPD 32(R13)(AX*8), Y5
	FIRSTROW

rows8:
	VBROADCASTSD (BX)(R11*8), Y6
	MOMENT4(0, Y4, Y0, Y2)
	MOMENT4(32, Y5, Y1, Y3)
	NEXTROW(rows8)
	VMOVUPD      Y0, (DI)(AX*8)
	VMOVUPD      Y1, 32(DI)(AX*8)
	VMOVUPD      Y2, (R12)(AX*8)
	VMOVUPD      Y3, 32(R12)(AX*8)
	MOVQ         DX, AX
	JMP          by8

by1:
	LEFT(1, done)
	VMOVSD (DI)(AX*8), X0
	VMOVSD (R12)(AX*8), X2
	VMOVSD (R13)(AX*8), X4
	FIRSTROW

rows1:
	VMOVSD (BX)(R11*8), X6
	MOMENT(0, VMOVSD, VSUBSD, VMULSD, VADDSD, VFMADD231SD, X6, X7, X8, X4, X0, X2)
	NEXTROW(rows1)
	VMOVSD X0, (DI)(AX*8)
	VMOVSD X2, (R12)(AX*8)
	MOVQ   DX, AX
	JMP    by1

done:
	VZEROUPPER
	RET

#define ROTATE(move, multiply, subtract, add, cos, sin, x, y, newX, newY) \
	move     (DI)(AX*8), x;    \
	move     (SI)(AX*8), y;    \
	multiply x, cos, newX;     \
	multiply x, sin, newY;     \
	subtract y, sin, newX;     \
	add      y, cos, newY;     \
	move     newX, (DI)(AX*8); \
	move     newY, (SI)(AX*8); \
	MOVQ     DX, AX

// func rotateAsm(x, y []float64, cos, sin float64)
TEXT ·rotateAsm(SB), NOSPLIT, $0-64
	MOVQ         x_base+0(FP), DI
	MOVQ         x_len+8(FP), CX
	MOVQ         y_base+24(FP), SI
	VBROADCASTSD cos+48(FP), Y0
	VBROADCASTSD sin+56(FP), Y1
	XORQ         AX, AX

by4:
	LEFT(4, by1)
	ROTATE(VMOVUPD, VMULPD, VFNMADD231PD, VFMADD231PD, Y0, Y1, Y2, Y3, Y4, Y5)
	JMP by4

by1:
	LEFT(1, done)
	ROTATE(VMOVSD, VMULSD, VFNMADD231SD, VFMADD231SD, X0, X1, X2, X3, X4, X5)
	JMP by1

done:
	VZEROUPPER
	RET

#define FOURDOTS(offset, s0, s1, s2, s3) \
	VMOVUPD     offset(BX)(AX*8), Y8;      \
	VFMADD231PD offset(SI)(AX*8), Y8, s0;  \
	VFMADD231PD offset(R9)(AX*8), Y8, s1;  \
	VFMADD231PD offset(R10)(AX*8), Y8, s2; \
	VFMADD231PD offset(R11)(AX*8), Y8, s3

// func fourDotsAsm(y, x, data []float64, stride int)
TEXT ·fourDotsAsm(SB), NOSPLIT, $0-80
	MOVQ y_base+0(FP), DI
	MOVQ y_len+8(FP), R12
	MOVQ x_base+24(FP), BX
	MOVQ x_len+32(FP), CX
	MOVQ data_base+48(FP), SI
	MOVQ stride+72(FP), R8

rows:
	LEAQ   (SI)(R8*8), R9
	LEAQ   (R9)(R8*8), R10
	LEAQ   (R10)(R8*8), R11
	XORQ   AX, AX
	VXORPD Y0, Y0, Y0
	VXORPD Y1, Y1, Y1
	VXORPD Y2, Y2, Y2
	VXORPD Y3, Y3, Y3
	VXORPD Y4, Y4, Y4
	VXORPD Y5, Y5, Y5
	VXORPD Y6, Y6, Y6
	VXORPD Y7, Y7, Y7

by8:
	LEFT(8, by4)
	FOURDOTS(0, Y0, Y1, Y2, Y3)
	FOURDOTS(32, Y4, Y5, Y6, Y7)
	MOVQ DX, AX
	JMP  by8

by4:
	LEFT(4, fold)
	FOURDOTS(0, Y0, Y1, Y2, Y3)
	MOVQ DX, AX

	// Lane i of Y0 becomes the sum of row i.
fold:
	VADDPD     Y4, Y0, Y0
	VADDPD     Y5, Y1, Y1
	VADDPD     Y6, Y2, Y2
	VADDPD     Y7, Y3, Y3
	VHADDPD    Y1, Y0, Y0
	VHADDPD    Y3, Y2, Y2
	VPERM2F128 $0x21, Y2, Y0, Y1
	VBLENDPD   $12, Y2, Y0, Y0
	VADDPD     Y1, Y0, Y0

by1:
	LEFT(1, next)
	VMOVSD       (SI)(AX*8), X1
	VMOVHPD      (R9)(AX*8), X1, X1
	VMOVSD       (R10)(AX*8), X2
	VMOVHPD      (R11)(AX*8), X2, X2
	VINSERTF128  $1, X2, Y1, Y1
	VBROADCASTSD (BX)(AX*8), Y8
	VFMADD231PD  Y1, Y8, Y0
	MOVQ         DX, AX
	JMP          by1

next:
	VMOVUPD Y0, (DI)
	ADDQ    $32, DI
	LEAQ    (R11)(R8*8), SI
	SUBQ    $4, R12
	JGT     rows
	VZEROUPPER
	RET

// TOPROW and ROWBELOW walk R13 down a strip of columns, and R11 along a and b.
#define TOPROW \
	LEAQ (DI)(AX*8), R13; \
	XORQ R11, R11

#define ROWBELOW(label) \
	LEAQ (R13)(R8*8), R13; \
	INCQ R11;              \
	CMPQ R11, R12;         \
	JLT  label;            \
	MOVQ DX, AX

#define COEFFICIENTS \
	VBROADCASTSD (R9)(R11*8), Y0; \
	VBROADCASTSD (R10)(R11*8), Y1

#define RANKTWO(offset, move, subtract, a, v, b, w, x) \
	move     offset(R13), x; \
	subtract v, a, x;        \
	subtract w, b, x;        \
	move     x, offset(R13)

// func rankTwoAsm(data []float64, stride int, a, v, b, w []float64)
TEXT ·rankTwoAsm(SB), NOSPLIT, $0-128
	MOVQ data_base+0(FP), DI
	MOVQ stride+24(FP), R8
	MOVQ a_base+32(FP), R9
	MOVQ a_len+40(FP), R12
	MOVQ v_base+56(FP), SI
	MOVQ v_len+64(FP), CX
	MOVQ b_base+80(FP), R10
	MOVQ w_base+104(FP), BX
	XORQ AX, AX

by12:
	LEFT(12, by4)
	VMOVUPD (SI)(AX*8), Y4
	VMOVUPD 32(SI)(AX*8), Y5
	VMOVUPD 64(SI)(AX*8), Y6
	VMOVUPD (BX)(AX*8), Y7
	VMOVUPD 32(BX)(AX*8), Y8
	VMOVUPD 64(BX)(AX*8), Y9
	TOPROW

rows12:
	COEFFICIENTS
	RANKTWO(0, VMOVUPD, VFNMADD231PD, Y0, Y4, Y1, Y7, Y2)
	RANKTWO(32, VMOVUPD, VFNMADD231PD, Y0, Y5, Y1, Y8, Y2)
	RANKTWO(64, VMOVUPD, VFNMADD231PD, Y0, Y6, Y1, Y9, Y2)
	ROWBELOW(rows12)
	JMP by12

by4:
	LEFT(4, by1)
	VMOVUPD (SI)(AX*8), Y4
	VMOVUPD (BX)(AX*8), Y7
	TOPROW

rows4:
	COEFFICIENTS
	RANKTWO(0, VMOVUPD, VFNMADD231PD, Y0, Y4, Y1, Y7, Y2)
	ROWBELOW(rows4)
	JMP by4

by1:
	LEFT(1, done)
	VMOVSD (SI)(AX*8), X4
	VMOVSD (BX)(AX*8), X7
	TOPROW

rows1:
	COEFFICIENTS
	RANKTWO(0, VMOVSD, VFNMADD231SD, X0, X4, X1, X7, X2)
	ROWBELOW(rows1)
	JMP by1

done:
	VZEROUPPER
	RET

// func packAsm(dst []float64, dstStride, step0, step1 int, src []float64, srcStride int, shift, scales []float64)
TEXT ·packAsm(SB), NOSPLIT, $0-128
	MOVQ dst_base+0(FP), DI
	MOVQ dstStride+24(FP), R8
	MOVQ step0+32(FP), R12
	MOVQ step1+40(FP), R13
	MOVQ src_base+48(FP), SI
	MOVQ srcStride+72(FP), R9
	MOVQ shift_base+80(FP), BX
	MOVQ shift_len+88(FP), CX
	MOVQ scales_base+104(FP), R10

	// Eight columns at a time read and write whole cache lines.
by8:
	CMPQ    CX, $8
	JLT     by4
	VMOVUPD (BX), Y0
	VMOVUPD 32(BX), Y1
	MOVQ    SI, AX
	MOVQ    DI, DX
	XORQ    R11, R11

rows8:
	VBROADCASTSD (R10)(R11*8), Y2
	VMOVUPD      (AX), Y3
	VMOVUPD      32(AX), Y4
	VSUBPD       Y0, Y3, Y3
	VSUBPD       Y1, Y4, Y4
	VMULPD       Y2, Y3, Y3
	VMULPD       Y2, Y4, Y4
	VMOVUPD      Y3, (DX)
	VMOVUPD      Y4, (DX)(R12*8)
	LEAQ         (AX)(R9*8), AX
	LEAQ         (DX)(R8*8), DX
	INCQ         R11
	CMPQ         R11, scales_len+112(FP)
	JLT          rows8
	ADDQ         $64, SI
	ADDQ         $64, BX
	LEAQ         (DI)(R12*8), DI
	LEAQ         (DI)(R13*8), DI
	SUBQ         $8, CX
	JMP          by8

by4:
	CMPQ    CX, $4
	JLT     done
	VMOVUPD (BX), Y0
	XORQ    R11, R11

rows4:
	VBROADCASTSD (R10)(R11*8), Y2
	VMOVUPD      (SI), Y3
	VSUBPD       Y0, Y3, Y3
	VMULPD       Y2, Y3, Y3
	VMOVUPD      Y3, (DI)
	LEAQ         (SI)(R9*8), SI
	LEAQ         (DI)(R8*8), DI
	INCQ         R11
	CMPQ         R11, scales_len+112(FP)
	JLT          rows4

done:
	VZEROUPPER
	RET

// func scatterAsm(dst, src []float64, scale float64, step0, step1 int)
TEXT ·scatterAsm(SB), NOSPLIT, $0-72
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

// func transposeAsm(dst []float64, dstStride int, src []float64, srcStride, depth int)
TEXT ·transposeAsm(SB), NOSPLIT, $0-72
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

// func squaresAsm(y, x []float64)
TEXT ·squaresAsm(SB), NOSPLIT, $0-48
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
