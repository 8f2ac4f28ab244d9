//go:build !purego

#include "textflag.h"

// Both kernels are tileGo: with vectors of w numbers they hold a w×3w tile of
// the product in registers. They differ only in the registers that they name.

// SI walks the panel of a, BX the first of three panels of b, R8 bytes apart,
// and DI the rows of c, R9 bytes apart.
#define ARGUMENTS \
	MOVQ depth+0(FP), CX;    \
	MOVQ a_base+8(FP), SI;   \
	MOVQ b_base+32(FP), BX;  \
	MOVQ bStride+56(FP), R8; \
	MOVQ c_base+64(FP), DI;  \
	MOVQ cStride+88(FP), R9; \
	SHLQ $3, R8;             \
	SHLQ $3, R9;             \
	MOVQ DI, DX

// BEGIN clears the sums of one row and starts to fetch that row of c.
#define BEGIN(xor, c0, c1, c2) \
	xor        c0, c0, c0; \
	xor        c1, c1, c1; \
	xor        c2, c2, c2; \
	PREFETCHT0 (DX);       \
	PREFETCHT0 64(DX);     \
	PREFETCHT0 128(DX);    \
	ADDQ       R9, DX

#define LOAD(b0, b1, b2) \
	VMOVUPD (BX), b0;       \
	VMOVUPD (BX)(R8*1), b1; \
	VMOVUPD (BX)(R8*2), b2

#define FMA3(a, b0, b1, b2, c0, c1, c2) \
	VFMADD231PD b0, a, c0; \
	VFMADD231PD b1, a, c1; \
	VFMADD231PD b2, a, c2

#define ROW(offset, a, b0, b1, b2, c0, c1, c2) \
	VBROADCASTSD offset(SI), a; \
	FMA3(a, b0, b1, b2, c0, c1, c2)

// STORE adds alpha times the sums to one row of c.
#define STORE(second, third, alpha, c0, c1, c2) \
	VFMADD213PD (DI), alpha, c0;       \
	VFMADD213PD second(DI), alpha, c1; \
	VFMADD213PD third(DI), alpha, c2;  \
	VMOVUPD     c0, (DI);              \
	VMOVUPD     c1, second(DI);        \
	VMOVUPD     c2, third(DI);         \
	ADDQ        R9, DI

// func tileAVX2(depth int, a, b []float64, bStride int, c []float64, cStride int, alpha float64)
TEXT ·tileAVX2(SB), NOSPLIT, $0-104
	ARGUMENTS
	BEGIN(VXORPD, Y0, Y1, Y2)
	BEGIN(VXORPD, Y3, Y4, Y5)
	BEGIN(VXORPD, Y6, Y7, Y8)
	BEGIN(VXORPD, Y9, Y10, Y11)
	PCALIGN $32

step:
	LOAD(Y12, Y13, Y14)
	ROW(0, Y15, Y12, Y13, Y14, Y0, Y1, Y2)
	ROW(8, Y15, Y12, Y13, Y14, Y3, Y4, Y5)
	ROW(16, Y15, Y12, Y13, Y14, Y6, Y7, Y8)
	ROW(24, Y15, Y12, Y13, Y14, Y9, Y10, Y11)
	ADDQ $32, SI
	ADDQ $32, BX
	DECQ CX
	JNZ  step

	VBROADCASTSD alpha+96(FP), Y15
	STORE(32, 64, Y15, Y0, Y1, Y2)
	STORE(32, 64, Y15, Y3, Y4, Y5)
	STORE(32, 64, Y15, Y6, Y7, Y8)
	STORE(32, 64, Y15, Y9, Y10, Y11)
	VZEROUPPER
	RET

// func spinAVX2(rounds int)
TEXT ·spinAVX2(SB), NOSPLIT, $0-8
	MOVQ rounds+0(FP), CX
	VZEROALL

round:
	FMA3(Y15, Y12, Y13, Y14, Y0, Y1, Y2)
	FMA3(Y15, Y12, Y13, Y14, Y3, Y4, Y5)
	FMA3(Y15, Y12, Y13, Y14, Y6, Y7, Y8)
	FMA3(Y15, Y12, Y13, Y14, Y9, Y10, Y11)
	DECQ CX
	JNZ  round
	VZEROUPPER
	RET

// func tileAVX512(depth int, a, b []float64, bStride int, c []float64, cStride int, alpha float64)
TEXT ·tileAVX512(SB), NOSPLIT, $0-104
	ARGUMENTS
	BEGIN(VPXORQ, Z0, Z1, Z2)
	BEGIN(VPXORQ, Z3, Z4, Z5)
	BEGIN(VPXORQ, Z6, Z7, Z8)
	BEGIN(VPXORQ, Z9, Z10, Z11)
	BEGIN(VPXORQ, Z12, Z13, Z14)
	BEGIN(VPXORQ, Z15, Z16, Z17)
	BEGIN(VPXORQ, Z18, Z19, Z20)
	BEGIN(VPXORQ, Z21, Z22, Z23)
	PCALIGN $32

step:
	LOAD(Z24, Z25, Z26)
	ROW(0, Z27, Z24, Z25, Z26, Z0, Z1, Z2)
	ROW(8, Z27, Z24, Z25, Z26, Z3, Z4, Z5)
	ROW(16, Z27, Z24, Z25, Z26, Z6, Z7, Z8)
	ROW(24, Z27, Z24, Z25, Z26, Z9, Z10, Z11)
	ROW(32, Z27, Z24, Z25, Z26, Z12, Z13, Z14)
	ROW(40, Z27, Z24, Z25, Z26, Z15, Z16, Z17)
	ROW(48, Z27, Z24, Z25, Z26, Z18, Z19, Z20)
	ROW(56, Z27, Z24, Z25, Z26, Z21, Z22, Z23)
	ADDQ $64, SI
	ADDQ $64, BX
	DECQ CX
	JNZ  step

	VBROADCASTSD alpha+96(FP), Z27
	STORE(64, 128, Z27, Z0, Z1, Z2)
	STORE(64, 128, Z27, Z3, Z4, Z5)
	STORE(64, 128, Z27, Z6, Z7, Z8)
	STORE(64, 128, Z27, Z9, Z10, Z11)
	STORE(64, 128, Z27, Z12, Z13, Z14)
	STORE(64, 128, Z27, Z15, Z16, Z17)
	STORE(64, 128, Z27, Z18, Z19, Z20)
	STORE(64, 128, Z27, Z21, Z22, Z23)
	VZEROUPPER
	RET

// func spinAVX512(rounds int)
TEXT ·spinAVX512(SB), NOSPLIT, $0-8
	MOVQ rounds+0(FP), CX
	VZEROALL

round:
	FMA3(Z15, Z12, Z13, Z14, Z0, Z1, Z2)
	FMA3(Z15, Z12, Z13, Z14, Z3, Z4, Z5)
	FMA3(Z15, Z12, Z13, Z14, Z6, Z7, Z8)
	FMA3(Z15, Z12, Z13, Z14, Z9, Z10, Z11)
	DECQ CX
	JNZ  round
	VZEROUPPER
	RET
