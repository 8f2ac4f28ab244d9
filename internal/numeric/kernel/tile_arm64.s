//go:build !purego

#include "go_asm.h"
#include "textflag.h"
#include "neon_arm64.h"

// The kernel is tileGo. A vector holds two numbers, so a panel's row takes two
// registers, and the sums of four rows of three panels take V0–V23. A step of B is
// in V24–V29, and A's elements pass through V30 and V31. There is a loop for three
// panels, for two and for one.
//
//	R0        the tile
//	R1        the steps that are left
//	R2–R5     walk A's four lanes, by R10 bytes
//	R6–R8     walk B's three panels, by R11 bytes
//	R12       walks what is fetched ahead, by R13 bytes
//	R14       walks the rows of C, by R15 bytes

#define LOAD1 VLD1.P (R6)(R11), [V24.D2, V25.D2]

#define LOAD2 \
	LOAD1; \
	VLD1.P (R7)(R11), [V26.D2, V27.D2]

#define LOAD3 \
	LOAD2; \
	VLD1.P (R8)(R11), [V28.D2, V29.D2]

// ROWn adds one element of A, times n panels of B, to the sums of its row.
#define ROW1(from, a, c0, c1, c2, c3, c4, c5) \
	VLD1R.P (from)(R10), [a.D2]; \
	VFMLA   V24.D2, a.D2, c0.D2; \
	VFMLA   V25.D2, a.D2, c1.D2

#define ROW2(from, a, c0, c1, c2, c3, c4, c5) \
	ROW1(from, a, c0, c1, c2, c3, c4, c5); \
	VFMLA V26.D2, a.D2, c2.D2;             \
	VFMLA V27.D2, a.D2, c3.D2

#define ROW3(from, a, c0, c1, c2, c3, c4, c5) \
	ROW2(from, a, c0, c1, c2, c3, c4, c5); \
	VFMLA V28.D2, a.D2, c4.D2;             \
	VFMLA V29.D2, a.D2, c5.D2

#define STEP(ROW, label) \
	ROW(R2, V30, V0, V1, V2, V3, V4, V5);       \
	ROW(R3, V31, V6, V7, V8, V9, V10, V11);     \
	ROW(R4, V30, V12, V13, V14, V15, V16, V17); \
	ROW(R5, V31, V18, V19, V20, V21, V22, V23); \
	PRFM (R12), PLDL2KEEP;                      \
	ADD  R13, R12;                              \
	SUBS $1, R1;                                \
	BNE  label

// UPDATE adds alpha, in V30, times one panel's sums to the four numbers at R9.
#define UPDATE(low, high) \
	VLD1   (R9), [V24.D2, V25.D2];  \
	VFMLA  low.D2, V30.D2, V24.D2;  \
	VFMLA  high.D2, V30.D2, V25.D2; \
	VST1.P [V24.D2, V25.D2], 32(R9)

// STOREn adds n panels to one row of C.
#define STORE1(c0, c1, c2, c3, c4, c5) \
	MOVD R14, R9;  \
	ADD  R15, R14; \
	UPDATE(c0, c1)

#define STORE2(c0, c1, c2, c3, c4, c5) \
	STORE1(c0, c1, c2, c3, c4, c5); \
	UPDATE(c2, c3)

#define STORE3(c0, c1, c2, c3, c4, c5) \
	STORE2(c0, c1, c2, c3, c4, c5); \
	UPDATE(c4, c5)

#define FINISH(STORE) \
	FMOVD tile_alpha(R0), F30;           \
	VDUP  V30.D[0], V30.D2;              \
	STORE(V0, V1, V2, V3, V4, V5);       \
	STORE(V6, V7, V8, V9, V10, V11);     \
	STORE(V12, V13, V14, V15, V16, V17); \
	STORE(V18, V19, V20, V21, V22, V23)

#define ZERO6(c0, c1, c2, c3, c4, c5) ZERO(c0); ZERO(c1); ZERO(c2); ZERO(c3); ZERO(c4); ZERO(c5)

#define ZEROSUMS \
	ZERO6(V0, V1, V2, V3, V4, V5);       \
	ZERO6(V6, V7, V8, V9, V10, V11);     \
	ZERO6(V12, V13, V14, V15, V16, V17); \
	ZERO6(V18, V19, V20, V21, V22, V23)

// func tileNEON(t *tile)
TEXT ·tileNEON(SB), NOSPLIT, $0-8
	MOVD t+0(FP), R0
	MOVD tile_depth(R0), R1

	MOVD tile_a(R0), R2
	MOVD tile_aLane(R0), R9
	ADD  R9<<3, R2, R3
	ADD  R9<<3, R3, R4
	ADD  R9<<3, R4, R5
	MOVD tile_aStep(R0), R10
	LSL  $3, R10

	MOVD tile_b(R0), R6
	MOVD tile_bPanel(R0), R9
	ADD  R9<<3, R6, R7
	ADD  R9<<3, R7, R8
	MOVD tile_bStep(R0), R11
	LSL  $3, R11

	MOVD tile_ahead(R0), R12
	MOVD tile_aheadBytes(R0), R13
	MOVD tile_c(R0), R14
	MOVD tile_cStride(R0), R15
	LSL  $3, R15
	ZEROSUMS

	MOVD tile_panels(R0), R9
	CMP  $2, R9
	BLT  one
	BEQ  two

three:
	LOAD3
	STEP(ROW3, three)
	FINISH(STORE3)
	RET

two:
	LOAD2
	STEP(ROW2, two)
	FINISH(STORE2)
	RET

one:
	LOAD1
	STEP(ROW1, one)
	FINISH(STORE1)
	RET

#define SPIN6(c0, c1, c2, c3, c4, c5) \
	VFMLA V24.D2, V24.D2, c0.D2; \
	VFMLA V24.D2, V24.D2, c1.D2; \
	VFMLA V24.D2, V24.D2, c2.D2; \
	VFMLA V24.D2, V24.D2, c3.D2; \
	VFMLA V24.D2, V24.D2, c4.D2; \
	VFMLA V24.D2, V24.D2, c5.D2

// func spinNEON(rounds int)
TEXT ·spinNEON(SB), NOSPLIT, $0-8
	MOVD rounds+0(FP), R1
	ZEROSUMS
	ZERO(V24)

round:
	SPIN6(V0, V1, V2, V3, V4, V5)
	SPIN6(V6, V7, V8, V9, V10, V11)
	SPIN6(V12, V13, V14, V15, V16, V17)
	SPIN6(V18, V19, V20, V21, V22, V23)
	SUBS $1, R1
	BNE  round
	RET
