//go:build !purego

#include "textflag.h"

// The twin of multiplyGo in loops.go. A row of a block is four registers. The
// assembler has no vector multiplication, so that is a multiply-add onto zeros.
//
//	R0  the row of y    R1  the rows left      R2  the row's place in start
//	R3  the next index  R4  the next value     R5  x
//	R6  the row's start R7  its entries left

#define ZERO(a, b, c, d) \
	VEOR a.B16, a.B16, a.B16; \
	VEOR b.B16, b.B16, b.B16; \
	VEOR c.B16, c.B16, c.B16; \
	VEOR d.B16, d.B16, d.B16

// func multiplyNEON(y Block, keep, scale *Lanes, start []int, index []int32, value []float64, x Block)
TEXT ·multiplyNEON(SB), NOSPLIT, $0-136
	MOVD y_base+0(FP), R0
	MOVD y_len+8(FP), R1
	MOVD keep+24(FP), R8
	VLD1 (R8), [V16.D2, V17.D2, V18.D2, V19.D2]
	MOVD scale+32(FP), R8
	VLD1 (R8), [V20.D2, V21.D2, V22.D2, V23.D2]
	MOVD start_base+40(FP), R2
	MOVD index_base+64(FP), R3
	MOVD value_base+88(FP), R4
	MOVD x_base+112(FP), R5
	MOVD (R2), R6
	ADD  R6<<2, R3
	ADD  R6<<3, R4
	CBZ  R1, done

row:
	MOVD.W 8(R2), R8
	SUB    R6, R8, R7
	MOVD   R8, R6
	ZERO(V0, V1, V2, V3)
	CBZ    R7, store

entry:
	MOVWU.P 4(R3), R8
	ADD     R8<<6, R5, R8
	VLD1R.P 8(R4), [V8.D2]
	VLD1    (R8), [V4.D2, V5.D2, V6.D2, V7.D2]
	VFMLA   V8.D2, V4.D2, V0.D2
	VFMLA   V8.D2, V5.D2, V1.D2
	VFMLA   V8.D2, V6.D2, V2.D2
	VFMLA   V8.D2, V7.D2, V3.D2
	SUB     $1, R7
	CBNZ    R7, entry

store:
	VLD1   (R0), [V4.D2, V5.D2, V6.D2, V7.D2]
	ZERO(V8, V9, V10, V11)
	VFMLA  V16.D2, V4.D2, V8.D2
	VFMLA  V17.D2, V5.D2, V9.D2
	VFMLA  V18.D2, V6.D2, V10.D2
	VFMLA  V19.D2, V7.D2, V11.D2
	VFMLA  V20.D2, V0.D2, V8.D2
	VFMLA  V21.D2, V1.D2, V9.D2
	VFMLA  V22.D2, V2.D2, V10.D2
	VFMLA  V23.D2, V3.D2, V11.D2
	VST1.P [V8.D2, V9.D2, V10.D2, V11.D2], 64(R0)
	SUB    $1, R1
	CBNZ   R1, row

done:
	RET
