//go:build !purego

#include "textflag.h"
#include "neon_arm64.h"

// Each routine is its twin in vector.go, matvec.go, matrix.go or panels.go. R0 counts
// the elements that are left. Fn is the low lane of Vn.

// TAKE counts off n elements, or jumps to label when fewer are left.
#define TAKE(n, label) \
	CMP $n, R0; \
	BLT label;  \
	SUB $n, R0

#define BROADCAST(v) VDUP v.D[0], v.D2

// func dotAsm(x, y []float64) float64
TEXT ·dotAsm(SB), NOSPLIT, $0-56
	MOVD x_base+0(FP), R1
	MOVD x_len+8(FP), R0
	MOVD y_base+24(FP), R2
	ZERO(V0)
	ZERO(V1)
	ZERO(V2)
	ZERO(V3)

by8:
	TAKE(8, by2)
	VLD1.P 64(R1), [V4.D2, V5.D2, V6.D2, V7.D2]
	VLD1.P 64(R2), [V8.D2, V9.D2, V10.D2, V11.D2]
	VFMLA  V4.D2, V8.D2, V0.D2
	VFMLA  V5.D2, V9.D2, V1.D2
	VFMLA  V6.D2, V10.D2, V2.D2
	VFMLA  V7.D2, V11.D2, V3.D2
	B      by8

by2:
	TAKE(2, fold)
	VLD1.P 16(R1), [V4.D2]
	VLD1.P 16(R2), [V8.D2]
	VFMLA  V4.D2, V8.D2, V0.D2
	B      by2

fold:
	FADD(1, 0, 0)
	FADD(3, 2, 2)
	FADD(2, 0, 0)
	FADDP(0, 0, 0)
	CBZ    R0, done
	FMOVD  (R1), F4
	FMOVD  (R2), F8
	FMADDD F4, F0, F8, F0

done:
	FMOVD F0, ret+48(FP)
	RET

// func axpyAsm(y []float64, a float64, x []float64)
TEXT ·axpyAsm(SB), NOSPLIT, $0-56
	MOVD  y_base+0(FP), R1
	MOVD  y_len+8(FP), R0
	FMOVD a+24(FP), F8
	MOVD  x_base+32(FP), R2
	BROADCAST(V8)

by8:
	TAKE(8, by1)
	VLD1   (R1), [V0.D2, V1.D2, V2.D2, V3.D2]
	VLD1.P 64(R2), [V4.D2, V5.D2, V6.D2, V7.D2]
	VFMLA  V4.D2, V8.D2, V0.D2
	VFMLA  V5.D2, V8.D2, V1.D2
	VFMLA  V6.D2, V8.D2, V2.D2
	VFMLA  V7.D2, V8.D2, V3.D2
	VST1.P [V0.D2, V1.D2, V2.D2, V3.D2], 64(R1)
	B      by8

by1:
	TAKE(1, done)
	FMOVD   (R1), F0
	FMOVD.P 8(R2), F4
	FMADDD  F4, F0, F8, F0
	FMOVD.P F0, 8(R1)
	B       by1

done:
	RET

// func squaresAsm(y, x []float64)
TEXT ·squaresAsm(SB), NOSPLIT, $0-48
	MOVD y_base+0(FP), R1
	MOVD y_len+8(FP), R0
	MOVD x_base+24(FP), R2

by4:
	TAKE(4, by1)
	VLD1   (R1), [V0.D2, V1.D2]
	VLD1.P 32(R2), [V4.D2, V5.D2]
	VFMLA  V4.D2, V4.D2, V0.D2
	VFMLA  V5.D2, V5.D2, V1.D2
	VST1.P [V0.D2, V1.D2], 32(R1)
	B      by4

by1:
	TAKE(1, done)
	FMOVD   (R1), F0
	FMOVD.P 8(R2), F4
	FMADDD  F4, F0, F4, F0
	FMOVD.P F0, 8(R1)
	B       by1

done:
	RET

// func affineAsm(y []float64, a float64, x, shift []float64)
TEXT ·affineAsm(SB), NOSPLIT, $0-80
	MOVD  y_base+0(FP), R1
	MOVD  y_len+8(FP), R0
	FMOVD a+24(FP), F8
	MOVD  x_base+32(FP), R2
	MOVD  shift_base+56(FP), R3
	BROADCAST(V8)

by4:
	TAKE(4, by1)
	VLD1.P 32(R2), [V0.D2, V1.D2]
	VLD1.P 32(R3), [V4.D2, V5.D2]
	FSUB(4, 0, 0)
	FSUB(5, 1, 1)
	FMUL(8, 0, 0)
	FMUL(8, 1, 1)
	VST1.P [V0.D2, V1.D2], 32(R1)
	B      by4

by1:
	TAKE(1, done)
	FMOVD.P 8(R2), F0
	FMOVD.P 8(R3), F4
	FSUBD   F4, F0
	FMULD   F8, F0
	FMOVD.P F0, 8(R1)
	B       by1

done:
	RET

// ROTATE turns V0 and V1 into V2 and V3, by the cosine in V8 and the sine in V9.
#define ROTATE \
	FMUL(8, 0, 2);             \
	FMUL(9, 0, 3);             \
	VFMLS V1.D2, V9.D2, V2.D2; \
	VFMLA V1.D2, V8.D2, V3.D2

// func rotateAsm(x, y []float64, cos, sin float64)
TEXT ·rotateAsm(SB), NOSPLIT, $0-64
	MOVD  x_base+0(FP), R1
	MOVD  x_len+8(FP), R0
	MOVD  y_base+24(FP), R2
	FMOVD cos+48(FP), F8
	FMOVD sin+56(FP), F9
	BROADCAST(V8)
	BROADCAST(V9)

by2:
	TAKE(2, last)
	VLD1   (R1), [V0.D2]
	VLD1   (R2), [V1.D2]
	ROTATE
	VST1.P [V2.D2], 16(R1)
	VST1.P [V3.D2], 16(R2)
	B      by2

last:
	CBZ   R0, done
	FMOVD (R1), F0
	FMOVD (R2), F1
	ROTATE
	FMOVD F2, (R1)
	FMOVD F3, (R2)

done:
	RET

// TOPROW and ROWBELOW walk R6 down a strip of columns that begins at R2, by R5
// bytes. R7 walks the R4 numbers at R3, one for each row, and R8 counts them.
#define TOPROW \
	MOVD R2, R6; \
	MOVD R3, R7; \
	MOVD R4, R8

#define ROWBELOW(label) \
	ADD  R5, R6; \
	SUBS $1, R8; \
	BNE  label

// func combineAsm(y, weights, data []float64, stride int)
TEXT ·combineAsm(SB), NOSPLIT, $0-80
	MOVD y_base+0(FP), R1
	MOVD y_len+8(FP), R0
	MOVD weights_base+24(FP), R3
	MOVD weights_len+32(FP), R4
	MOVD data_base+48(FP), R2
	MOVD stride+72(FP), R5
	LSL  $3, R5

by8:
	TAKE(8, by1)
	VLD1 (R1), [V0.D2, V1.D2, V2.D2, V3.D2]
	TOPROW

rows8:
	VLD1R.P 8(R7), [V8.D2]
	VLD1    (R6), [V4.D2, V5.D2, V6.D2, V7.D2]
	VFMLA   V4.D2, V8.D2, V0.D2
	VFMLA   V5.D2, V8.D2, V1.D2
	VFMLA   V6.D2, V8.D2, V2.D2
	VFMLA   V7.D2, V8.D2, V3.D2
	ROWBELOW(rows8)
	VST1.P  [V0.D2, V1.D2, V2.D2, V3.D2], 64(R1)
	ADD     $64, R2
	B       by8

by1:
	TAKE(1, done)
	FMOVD (R1), F0
	TOPROW

rows1:
	FMOVD.P 8(R7), F8
	FMOVD   (R6), F4
	FMADDD  F4, F0, F8, F0
	ROWBELOW(rows1)
	FMOVD.P F0, 8(R1)
	ADD     $8, R2
	B       by1

done:
	RET

// func momentsAsm(sums, squares, shift, weights, data []float64, stride int)
TEXT ·momentsAsm(SB), NOSPLIT, $0-128
	MOVD sums_base+0(FP), R1
	MOVD sums_len+8(FP), R0
	MOVD squares_base+24(FP), R10
	MOVD shift_base+48(FP), R11
	MOVD weights_base+72(FP), R3
	MOVD weights_len+80(FP), R4
	MOVD data_base+96(FP), R2
	MOVD stride+120(FP), R5
	LSL  $3, R5

by4:
	TAKE(4, by1)
	VLD1   (R1), [V0.D2, V1.D2]
	VLD1   (R10), [V2.D2, V3.D2]
	VLD1.P 32(R11), [V4.D2, V5.D2]
	TOPROW

rows4:
	VLD1R.P 8(R7), [V8.D2]
	VLD1    (R6), [V6.D2, V7.D2]
	FSUB(4, 6, 6)
	FSUB(5, 7, 7)
	FMUL(8, 6, 9)
	FMUL(8, 7, 10)
	FADD(9, 0, 0)
	FADD(10, 1, 1)
	VFMLA   V9.D2, V6.D2, V2.D2
	VFMLA   V10.D2, V7.D2, V3.D2
	ROWBELOW(rows4)
	VST1.P  [V0.D2, V1.D2], 32(R1)
	VST1.P  [V2.D2, V3.D2], 32(R10)
	ADD     $32, R2
	B       by4

by1:
	TAKE(1, done)
	FMOVD   (R1), F0
	FMOVD   (R10), F2
	FMOVD.P 8(R11), F4
	TOPROW

rows1:
	FMOVD.P 8(R7), F8
	FMOVD   (R6), F6
	FSUBD   F4, F6
	FMULD   F8, F6, F9
	FADDD   F9, F0
	FMADDD  F9, F2, F6, F2
	ROWBELOW(rows1)
	FMOVD.P F0, 8(R1)
	FMOVD.P F2, 8(R10)
	ADD     $8, R2
	B       by1

done:
	RET

// func rankTwoAsm(data []float64, stride int, a, v, b, w []float64)
TEXT ·rankTwoAsm(SB), NOSPLIT, $0-128
	MOVD data_base+0(FP), R2
	MOVD stride+24(FP), R5
	MOVD a_base+32(FP), R3
	MOVD a_len+40(FP), R4
	MOVD v_base+56(FP), R10
	MOVD v_len+64(FP), R0
	MOVD w_base+104(FP), R11
	LSL  $3, R5

by8:
	TAKE(8, by1)
	VLD1.P 64(R10), [V4.D2, V5.D2, V6.D2, V7.D2]
	VLD1.P 64(R11), [V12.D2, V13.D2, V14.D2, V15.D2]
	MOVD   b_base+80(FP), R9
	TOPROW

rows8:
	VLD1R.P 8(R7), [V8.D2]
	VLD1R.P 8(R9), [V9.D2]
	VLD1    (R6), [V0.D2, V1.D2, V2.D2, V3.D2]
	VFMLS   V4.D2, V8.D2, V0.D2
	VFMLS   V5.D2, V8.D2, V1.D2
	VFMLS   V6.D2, V8.D2, V2.D2
	VFMLS   V7.D2, V8.D2, V3.D2
	VFMLS   V12.D2, V9.D2, V0.D2
	VFMLS   V13.D2, V9.D2, V1.D2
	VFMLS   V14.D2, V9.D2, V2.D2
	VFMLS   V15.D2, V9.D2, V3.D2
	VST1    [V0.D2, V1.D2, V2.D2, V3.D2], (R6)
	ROWBELOW(rows8)
	ADD     $64, R2
	B       by8

by1:
	TAKE(1, done)
	FMOVD.P 8(R10), F4
	FMOVD.P 8(R11), F12
	MOVD    b_base+80(FP), R9
	TOPROW

rows1:
	FMOVD.P 8(R7), F8
	FMOVD.P 8(R9), F9
	FMOVD   (R6), F0
	FMSUBD  F4, F0, F8, F0
	FMSUBD  F12, F0, F9, F0
	FMOVD   F0, (R6)
	ROWBELOW(rows1)
	ADD     $8, R2
	B       by1

done:
	RET

// DOT4 and DOT1 add the products of a row's next elements with those of x, in V16 and V17.
#define DOT4(row, low, high) \
	VLD1.P 32(row), [V18.D2, V19.D2]; \
	VFMLA  V18.D2, V16.D2, low.D2;    \
	VFMLA  V19.D2, V17.D2, high.D2

// A scalar load clears the high lane, which therefore adds nothing.
#define DOT1(row, sum) \
	FMOVD.P 8(row), F18; \
	VFMLA   V18.D2, V16.D2, sum.D2

// func fourDotsAsm(y, x, data []float64, stride int)
TEXT ·fourDotsAsm(SB), NOSPLIT, $0-80
	MOVD y_base+0(FP), R1
	MOVD y_len+8(FP), R4
	MOVD data_base+48(FP), R2
	MOVD stride+72(FP), R5
	LSL  $3, R5

rows:
	MOVD x_base+24(FP), R3
	MOVD x_len+32(FP), R0
	MOVD R2, R6
	ADD  R5, R6, R7
	ADD  R5, R7, R8
	ADD  R5, R8, R9
	ADD  R5, R9, R2
	ZERO(V0)
	ZERO(V1)
	ZERO(V2)
	ZERO(V3)
	ZERO(V4)
	ZERO(V5)
	ZERO(V6)
	ZERO(V7)

by4:
	TAKE(4, by1)
	VLD1.P 32(R3), [V16.D2, V17.D2]
	DOT4(R6, V0, V4)
	DOT4(R7, V1, V5)
	DOT4(R8, V2, V6)
	DOT4(R9, V3, V7)
	B      by4

by1:
	TAKE(1, fold)
	FMOVD.P 8(R3), F16
	DOT1(R6, V0)
	DOT1(R7, V1)
	DOT1(R8, V2)
	DOT1(R9, V3)
	B       by1

fold:
	FADD(4, 0, 0)
	FADD(5, 1, 1)
	FADD(6, 2, 2)
	FADD(7, 3, 3)
	FADDP(1, 0, 0)
	FADDP(3, 2, 1)
	VST1.P [V0.D2, V1.D2], 32(R1)
	SUBS   $4, R4
	BGT    rows
	RET

// NEXTGROUP moves R1 on by R10 elements, and exchanges R10 with R11.
#define NEXTGROUP \
	ADD  R10<<3, R1; \
	MOVD R10, R12;   \
	MOVD R11, R10;   \
	MOVD R12, R11

// func scatterAsm(dst, src []float64, scale float64, step0, step1 int)
TEXT ·scatterAsm(SB), NOSPLIT, $0-72
	MOVD  dst_base+0(FP), R1
	MOVD  src_base+24(FP), R2
	MOVD  src_len+32(FP), R0
	FMOVD scale+48(FP), F8
	MOVD  step0+56(FP), R10
	MOVD  step1+64(FP), R11
	BROADCAST(V8)

by4:
	TAKE(4, by1)
	VLD1.P 32(R2), [V0.D2, V1.D2]
	FMUL(8, 0, 0)
	FMUL(8, 1, 1)
	VST1   [V0.D2, V1.D2], (R1)
	NEXTGROUP
	B      by4

by1:
	TAKE(1, done)
	FMOVD.P 8(R2), F0
	FMULD   F8, F0
	FMOVD.P F0, 8(R1)
	B       by1

done:
	RET

// func packAsm(dst []float64, dstStride, step0, step1 int, src []float64, srcStride int, shift, scales []float64)
TEXT ·packAsm(SB), NOSPLIT, $0-128
	MOVD dst_base+0(FP), R1
	MOVD dstStride+24(FP), R13
	MOVD step0+32(FP), R10
	MOVD step1+40(FP), R11
	MOVD src_base+48(FP), R2
	MOVD srcStride+72(FP), R5
	MOVD shift_base+80(FP), R14
	MOVD shift_len+88(FP), R0
	MOVD scales_base+104(FP), R3
	MOVD scales_len+112(FP), R4
	LSL  $3, R5
	LSL  $3, R13

by4:
	TAKE(4, done)
	VLD1.P 32(R14), [V4.D2, V5.D2]
	MOVD   R1, R9
	TOPROW

rows:
	VLD1R.P 8(R7), [V8.D2]
	VLD1    (R6), [V0.D2, V1.D2]
	FSUB(4, 0, 0)
	FSUB(5, 1, 1)
	FMUL(8, 0, 0)
	FMUL(8, 1, 1)
	VST1.P  [V0.D2, V1.D2], (R9)(R13)
	ROWBELOW(rows)
	ADD     $32, R2
	NEXTGROUP
	B       by4

done:
	RET

// func transposeAsm(dst []float64, dstStride int, src []float64, srcStride, depth int)
TEXT ·transposeAsm(SB), NOSPLIT, $0-72
	MOVD dst_base+0(FP), R1
	MOVD dstStride+24(FP), R13
	MOVD src_base+32(FP), R6
	MOVD srcStride+56(FP), R5
	MOVD depth+64(FP), R0
	LSL  $3, R13
	ADD  R5<<3, R6, R7
	ADD  R5<<3, R7, R8
	ADD  R5<<3, R8, R9

by2:
	TAKE(2, last)
	VLD1.P 16(R6), [V0.D2]
	VLD1.P 16(R7), [V1.D2]
	VLD1.P 16(R8), [V2.D2]
	VLD1.P 16(R9), [V3.D2]
	VZIP1  V1.D2, V0.D2, V4.D2
	VZIP1  V3.D2, V2.D2, V5.D2
	VZIP2  V1.D2, V0.D2, V6.D2
	VZIP2  V3.D2, V2.D2, V7.D2
	VST1.P [V4.D2, V5.D2], (R1)(R13)
	VST1.P [V6.D2, V7.D2], (R1)(R13)
	B      by2

last:
	CBZ   R0, done
	FMOVD (R6), F0
	FMOVD (R7), F1
	FMOVD (R8), F2
	FMOVD (R9), F3
	FSTPD (F0, F1), (R1)
	FSTPD (F2, F3), 16(R1)

done:
	RET
