//go:build !purego

#include "go_asm.h"
#include "textflag.h"

// Both kernels are tileGo: with vectors of w numbers they hold w rows of up to
// three panels in registers. Each has a loop for three panels, for two and for one.
//
//	AX    the tile
//	CX    the steps that are left
//	SI    walks A by R10 bytes; its lanes are R11 bytes apart, and R12 is 3·R11
//	DX    the same for A's lanes 4 to 7
//	BX    walks B by R9 bytes; its panels are R8 bytes apart
//	DI    walks what is fetched ahead, by R13 bytes
//
// Before and after the loop, DI walks the rows of C, by R13 bytes.

#define FIRSTROW \
	MOVQ tile_c(AX), DI;        \
	MOVQ tile_cStride(AX), R13; \
	SHLQ $3, R13

#define FACTORS \
	MOVQ tile_depth(AX), CX;       \
	MOVQ tile_a(AX), SI;           \
	MOVQ tile_aStep(AX), R10;      \
	MOVQ tile_aLane(AX), R11;      \
	MOVQ tile_b(AX), BX;           \
	MOVQ tile_bStep(AX), R9;       \
	MOVQ tile_bPanel(AX), R8;      \
	MOVQ tile_ahead(AX), DI;       \
	MOVQ tile_aheadBytes(AX), R13; \
	SHLQ $3, R8;                   \
	SHLQ $3, R9;                   \
	SHLQ $3, R10;                  \
	SHLQ $3, R11;                  \
	LEAQ (R11)(R11*2), R12;        \
	LEAQ (SI)(R11*4), DX

#define NEXTSTEP(label) \
	PREFETCHT1 (DI);    \
	ADDQ       R13, DI; \
	ADDQ       R10, SI; \
	ADDQ       R9, BX;  \
	DECQ       CX;      \
	JNZ        label

// BEGIN clears the sums of one row, and starts to fetch that row of C.
#define BEGIN256(c0, c1, c2) \
	VXORPD     c0, c0, c0; \
	VXORPD     c1, c1, c1; \
	VXORPD     c2, c2, c2; \
	PREFETCHT0 (DI);       \
	PREFETCHT0 48(DI);     \
	PREFETCHT0 88(DI);     \
	ADDQ       R13, DI

#define BEGIN512(c0, c1, c2) \
	VPXORQ     c0, c0, c0; \
	VPXORQ     c1, c1, c1; \
	VPXORQ     c2, c2, c2; \
	PREFETCHT0 (DI);       \
	PREFETCHT0 64(DI);     \
	PREFETCHT0 128(DI);    \
	PREFETCHT0 184(DI);    \
	ADDQ       R13, DI

// ROWn adds one element of A, times n panels of B, to the sums of its row.
#define ROW1(from, a, b0, b1, b2, c0, c1, c2) \
	VBROADCASTSD from, a; \
	VFMADD231PD  b0, a, c0

#define ROW2(from, a, b0, b1, b2, c0, c1, c2) \
	ROW1(from, a, b0, b1, b2, c0, c1, c2); \
	VFMADD231PD b1, a, c1

#define ROW3(from, a, b0, b1, b2, c0, c1, c2) \
	ROW2(from, a, b0, b1, b2, c0, c1, c2); \
	VFMADD231PD b2, a, c2

// STOREn adds alpha times the sums of n panels to one row of C.
#define UPDATE(offset, alpha, c) \
	VFMADD213PD offset(DI), alpha, c; \
	VMOVUPD     c, offset(DI)

#define STORE1(second, third, alpha, c0, c1, c2) \
	UPDATE(0, alpha, c0); \
	ADDQ R13, DI

#define STORE2(second, third, alpha, c0, c1, c2) \
	UPDATE(second, alpha, c1); \
	STORE1(second, third, alpha, c0, c1, c2)

#define STORE3(second, third, alpha, c0, c1, c2) \
	UPDATE(third, alpha, c2); \
	STORE2(second, third, alpha, c0, c1, c2)

#define ROWS256(ROW) \
	ROW((SI), Y15, Y12, Y13, Y14, Y0, Y1, Y2);        \
	ROW((SI)(R11*1), Y15, Y12, Y13, Y14, Y3, Y4, Y5); \
	ROW((SI)(R11*2), Y15, Y12, Y13, Y14, Y6, Y7, Y8); \
	ROW((SI)(R12*1), Y15, Y12, Y13, Y14, Y9, Y10, Y11)

#define FINISH256(STORE) \
	FIRSTROW;                         \
	VBROADCASTSD tile_alpha(AX), Y15; \
	STORE(32, 64, Y15, Y0, Y1, Y2);   \
	STORE(32, 64, Y15, Y3, Y4, Y5);   \
	STORE(32, 64, Y15, Y6, Y7, Y8);   \
	STORE(32, 64, Y15, Y9, Y10, Y11); \
	VZEROUPPER

// func tileAVX2(t *tile)
TEXT ·tileAVX2(SB), NOSPLIT, $0-8
	MOVQ t+0(FP), AX
	FIRSTROW
	BEGIN256(Y0, Y1, Y2)
	BEGIN256(Y3, Y4, Y5)
	BEGIN256(Y6, Y7, Y8)
	BEGIN256(Y9, Y10, Y11)
	FACTORS
	CMPQ tile_panels(AX), $2
	JLT  one
	JEQ  two
	PCALIGN $64

three:
	VMOVUPD (BX), Y12
	VMOVUPD (BX)(R8*1), Y13
	VMOVUPD (BX)(R8*2), Y14
	ROWS256(ROW3)
	NEXTSTEP(three)
	FINISH256(STORE3)
	RET

two:
	VMOVUPD (BX), Y12
	VMOVUPD (BX)(R8*1), Y13
	ROWS256(ROW2)
	NEXTSTEP(two)
	FINISH256(STORE2)
	RET

one:
	VMOVUPD (BX), Y12
	ROWS256(ROW1)
	NEXTSTEP(one)
	FINISH256(STORE1)
	RET

#define ROWS512(ROW) \
	ROW((SI), Z27, Z24, Z25, Z26, Z0, Z1, Z2);           \
	ROW((SI)(R11*1), Z28, Z24, Z25, Z26, Z3, Z4, Z5);    \
	ROW((SI)(R11*2), Z27, Z24, Z25, Z26, Z6, Z7, Z8);    \
	ROW((SI)(R12*1), Z28, Z24, Z25, Z26, Z9, Z10, Z11);  \
	ROW((DX), Z27, Z24, Z25, Z26, Z12, Z13, Z14);        \
	ROW((DX)(R11*1), Z28, Z24, Z25, Z26, Z15, Z16, Z17); \
	ROW((DX)(R11*2), Z27, Z24, Z25, Z26, Z18, Z19, Z20); \
	ROW((DX)(R12*1), Z28, Z24, Z25, Z26, Z21, Z22, Z23); \
	ADDQ R10, DX

#define FINISH512(STORE) \
	FIRSTROW;                           \
	VBROADCASTSD tile_alpha(AX), Z27;   \
	STORE(64, 128, Z27, Z0, Z1, Z2);    \
	STORE(64, 128, Z27, Z3, Z4, Z5);    \
	STORE(64, 128, Z27, Z6, Z7, Z8);    \
	STORE(64, 128, Z27, Z9, Z10, Z11);  \
	STORE(64, 128, Z27, Z12, Z13, Z14); \
	STORE(64, 128, Z27, Z15, Z16, Z17); \
	STORE(64, 128, Z27, Z18, Z19, Z20); \
	STORE(64, 128, Z27, Z21, Z22, Z23); \
	VZEROUPPER

// func tileAVX512(t *tile)
TEXT ·tileAVX512(SB), NOSPLIT, $0-8
	MOVQ t+0(FP), AX
	FIRSTROW
	BEGIN512(Z0, Z1, Z2)
	BEGIN512(Z3, Z4, Z5)
	BEGIN512(Z6, Z7, Z8)
	BEGIN512(Z9, Z10, Z11)
	BEGIN512(Z12, Z13, Z14)
	BEGIN512(Z15, Z16, Z17)
	BEGIN512(Z18, Z19, Z20)
	BEGIN512(Z21, Z22, Z23)
	FACTORS
	CMPQ tile_panels(AX), $2
	JLT  one
	JEQ  two
	PCALIGN $64

three:
	VMOVUPD (BX), Z24
	VMOVUPD (BX)(R8*1), Z25
	VMOVUPD (BX)(R8*2), Z26
	ROWS512(ROW3)
	NEXTSTEP(three)
	FINISH512(STORE3)
	RET

two:
	VMOVUPD (BX), Z24
	VMOVUPD (BX)(R8*1), Z25
	ROWS512(ROW2)
	NEXTSTEP(two)
	FINISH512(STORE2)
	RET

one:
	VMOVUPD (BX), Z24
	ROWS512(ROW1)
	NEXTSTEP(one)
	FINISH512(STORE1)
	RET

#define FMA3(a, b0, b1, b2, c0, c1, c2) \
	VFMADD231PD b0, a, c0; \
	VFMADD231PD b1, a, c1; \
	VFMADD231PD b2, a, c2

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
