// The twins of kernels.go. The file that includes this one names the functions and
// the registers V0 to V15, and gives the bytes in a VECTOR.
//
// Each kernel works on one vector of lanes at a time, at the offset AX, until that
// reaches CX.

#include "textflag.h"

// The terms of a power series are one Lanes apart.
#define T0 0
#define T1 256
#define T2 512
#define T3 768

DATA one<>+0(SB)/8, $1.0
GLOBL one<>(SB), RODATA|NOPTR, $8
DATA fractionMask<>+0(SB)/8, $0x000fffffffffffff
GLOBL fractionMask<>(SB), RODATA|NOPTR, $8
DATA exponentBias<>+0(SB)/8, $1023
GLOBL exponentBias<>(SB), RODATA|NOPTR, $8

#define FIRST_VECTOR(lanes) \
	MOVQ lanes, CX; \
	SHLQ $3, CX;    \
	XORQ AX, AX

#define NEXT_VECTOR \
	ADDQ $VECTOR, AX; \
	CMPQ AX, CX;      \
	JLT  vector;      \
	VZEROUPPER;       \
	RET

TEXT ZERO(SB), NOSPLIT, $0-24
	MOVQ   dst_base+0(FP), DI
	MOVQ   dst_len+8(FP), CX
	SHLQ   $8, CX
	XORQ   AX, AX
	VXORPD V0, V0, V0

vector:
	VMOVUPD V0, (DI)(AX*1)
	VMOVUPD V0, VECTOR(DI)(AX*1)
	VMOVUPD V0, (2*VECTOR)(DI)(AX*1)
	VMOVUPD V0, (3*VECTOR)(DI)(AX*1)
	ADDQ    $(3*VECTOR), AX
	NEXT_VECTOR

// For scale and addScaled, DI is dst, R8 its length in bytes, SI src, BX the factor and V0 c.
#define SCALE_ARGUMENTS \
	MOVQ         dst_base+0(FP), DI;  \
	MOVQ         dst_len+8(FP), R8;   \
	SHLQ         $8, R8;              \
	VBROADCASTSD c+24(FP), V0;        \
	MOVQ         factor+32(FP), BX;   \
	MOVQ         src_base+40(FP), SI; \
	FIRST_VECTOR(lanes+64(FP))

TEXT SCALE(SB), NOSPLIT, $0-72
	SCALE_ARGUMENTS

vector:
	VMULPD (BX)(AX*1), V0, V1
	MOVQ   AX, DX
	JMP    test

element:
	VMULPD  (SI)(DX*1), V1, V2
	VMOVUPD V2, (DI)(DX*1)
	ADDQ    $T1, DX

test:
	CMPQ DX, R8
	JLT  element
	NEXT_VECTOR

TEXT ADDSCALED(SB), NOSPLIT, $0-72
	SCALE_ARGUMENTS

vector:
	VMULPD (BX)(AX*1), V0, V1
	MOVQ   AX, DX
	JMP    test

element:
	VMOVUPD     (DI)(DX*1), V2
	VFMADD231PD (SI)(DX*1), V1, V2
	VMOVUPD     V2, (DI)(DX*1)
	ADDQ        $T1, DX

test:
	CMPQ DX, R8
	JLT  element
	NEXT_VECTOR

// For a rotation, BX is a, SI the pivot and DI the equation. Their variances d and
// v are R8 bytes in, at R9 and R10. The terms of a are kept from V0 on, those of
// sin from V4, of cos from V8, and of S from V12.
#define ROTATE_ARGUMENTS(terms) \
	MOVQ a_base+0(FP), BX;      \
	MOVQ pivot_base+24(FP), SI; \
	MOVQ e_base+48(FP), DI;     \
	MOVQ e_len+56(FP), R8;      \
	SUBQ $terms, R8;            \
	SHLQ $8, R8;                \
	LEAQ (SI)(R8*1), R9;        \
	LEAQ (DI)(R8*1), R10;       \
	FIRST_VECTOR(lanes+72(FP))

#define A(t) t(BX)(AX*1)
#define D(t) t(R9)(AX*1)
#define V(t) t(R10)(AX*1)
#define P(t) t(SI)(DX*1)
#define E(t) t(DI)(DX*1)

#define NEXT_COLUMN(terms) \
	ADDQ $(terms*T1), DX; \
	CMPQ DX, R8;          \
	JLT  column

// DIVIDEk divides a series of k terms by S in place, given 1/S₀ in V12.
#define DIVIDE2(q0, q1) \
	VMULPD       V12, q0, q0; \
	VFNMADD231PD V13, q0, q1; \
	VMULPD       V12, q1, q1

#define DIVIDE3(q0, q1, q2) \
	DIVIDE2(q0, q1);          \
	VFNMADD231PD V14, q0, q2; \
	VFNMADD231PD V13, q1, q2; \
	VMULPD       V12, q2, q2

#define DIVIDE4(q0, q1, q2, q3) \
	DIVIDE3(q0, q1, q2);      \
	VFNMADD231PD V15, q0, q3; \
	VFNMADD231PD V14, q1, q3; \
	VFNMADD231PD V13, q2, q3; \
	VMULPD       V12, q3, q3

// INVERT replaces S₀ by its inverse.
#define INVERT(scratch) \
	VBROADCASTSD one<>(SB), scratch; \
	VDIVPD       V12, scratch, V12

// TERMk combines into sum term k of the product of the series in x0, x1, … and the
// one at y. The instruction first takes the first product, and rest the others.
#define TERM0(first, x0, y, sum) \
	first y(T0), x0, sum

#define TERM1(first, rest, x0, x1, y, sum) \
	first y(T1), x0, sum; \
	rest  y(T0), x1, sum

#define TERM2(first, rest, x0, x1, x2, y, sum) \
	first y(T2), x0, sum; \
	TERM1(rest, rest, x1, x2, y, sum)

#define TERM3(first, rest, x0, x1, x2, x3, y, sum) \
	first y(T3), x0, sum; \
	TERM2(rest, rest, x1, x2, x3, y, sum)

#define SET VMULPD
#define ADD VFMADD231PD
#define SUB VFNMADD231PD

// CONSTANT_TERMS finds those of S, sin and cos, from that of a·d in V4. It leaves
// 1/S₀ in V12.
#define CONSTANT_TERMS \
	VMULPD  V4, V0, V1;  \
	VMOVUPD V(T0), V8;   \
	VADDPD  V1, V8, V12; \
	VMOVUPD V12, V(T0);  \
	INVERT(V1);          \
	VMULPD  V12, V4, V4; \
	VMULPD  V12, V8, V8

// NUMERATORS takes one later term of a·d in sin, and of t in cos. It leaves there
// the numerators that kernels.go explains, and that term of S in sum.
#define NUMERATORS(term, sin, cos, sum) \
	VMOVUPD      V(term), V1;  \
	VADDPD       V1, cos, sum; \
	ADD          sin, V0, sum; \
	VMOVUPD      sum, V(term); \
	VMULPD       V8, sin, sin; \
	SUB          V1, V4, sin;  \
	VMULPD       V0, sin, V1;  \
	SUB          cos, V4, sin; \
	VFNMSUB213PD V1, V8, cos

TEXT ROTATE1(SB), NOSPLIT, $0-80
	ROTATE_ARGUMENTS(1)

vector:
	VMOVUPD A(T0), V0
	SET     D(T0), V0, V4
	CONSTANT_TERMS
	SET     D(T0), V8, V2
	VMOVUPD V2, D(T0)
	MOVQ    AX, DX

column:
	VMOVUPD P(T0), V2
	VMOVUPD E(T0), V6
	SET     V2, V8, V12
	ADD     V6, V4, V12
	SUB     V2, V0, V6
	VMOVUPD V12, P(T0)
	VMOVUPD V6, E(T0)
	NEXT_COLUMN(1)
	NEXT_VECTOR

TEXT ROTATE2(SB), NOSPLIT, $0-80
	ROTATE_ARGUMENTS(2)

vector:
	VMOVUPD A(T0), V0
	VMOVUPD A(T1), V1

	// a·d
	TERM0(SET, V0, D, V4)
	TERM1(SET, ADD, V0, V1, D, V5)

	// t, and from it S, sin and cos
	VMULPD V4, V1, V9
	CONSTANT_TERMS
	NUMERATORS(T1, V5, V9, V13)
	VMULPD  V12, V5, V5
	VMULPD  V12, V9, V9
	VMOVUPD A(T1), V1

	// cos·d
	TERM0(SET, V8, D, V2)
	TERM1(SET, ADD, V8, V9, D, V3)
	VMOVUPD V2, D(T0)
	VMOVUPD V3, D(T1)
	MOVQ    AX, DX

column:
	VMOVUPD P(T0), V2
	VMOVUPD P(T1), V3
	VMOVUPD E(T0), V6
	VMOVUPD E(T1), V7
	SET     V2, V8, V12
	ADD     V6, V4, V12
	SET     V3, V8, V13
	ADD     V2, V9, V13
	ADD     V7, V4, V13
	ADD     V6, V5, V13
	SUB     V2, V0, V6
	SUB     V3, V0, V7
	SUB     V2, V1, V7
	VMOVUPD V12, P(T0)
	VMOVUPD V13, P(T1)
	VMOVUPD V6, E(T0)
	VMOVUPD V7, E(T1)
	NEXT_COLUMN(2)
	NEXT_VECTOR

// With four terms the registers run out. So results go straight to memory, highest
// term first, which no lower one needs.
TEXT ROTATE4(SB), NOSPLIT, $0-80
	ROTATE_ARGUMENTS(4)

vector:
	VMOVUPD A(T0), V0
	VMOVUPD A(T1), V1
	VMOVUPD A(T2), V2
	VMOVUPD A(T3), V3

	// a·d
	TERM0(SET, V0, D, V4)
	TERM1(SET, ADD, V0, V1, D, V5)
	TERM2(SET, ADD, V0, V1, V2, D, V6)
	TERM3(SET, ADD, V0, V1, V2, V3, D, V7)

	// t, and from it S, sin and cos
	SET V4, V1, V9
	SET V5, V1, V10
	ADD V4, V2, V10
	SET V6, V1, V11
	ADD V5, V2, V11
	ADD V4, V3, V11
	CONSTANT_TERMS
	NUMERATORS(T1, V5, V9, V13)
	NUMERATORS(T2, V6, V10, V14)
	NUMERATORS(T3, V7, V11, V15)
	DIVIDE3(V5, V6, V7)
	DIVIDE3(V9, V10, V11)
	VMOVUPD A(T1), V1

	// cos·d
	TERM0(SET, V8, D, V12)
	TERM1(SET, ADD, V8, V9, D, V13)
	TERM2(SET, ADD, V8, V9, V10, D, V14)
	TERM3(SET, ADD, V8, V9, V10, V11, D, V15)
	VMOVUPD V12, D(T0)
	VMOVUPD V13, D(T1)
	VMOVUPD V14, D(T2)
	VMOVUPD V15, D(T3)
	MOVQ    AX, DX

column:
	VMOVUPD E(T3), V12
	TERM3(SUB, SUB, V0, V1, V2, V3, P, V12)
	TERM3(SET, ADD, V8, V9, V10, V11, P, V13)
	TERM3(ADD, ADD, V4, V5, V6, V7, E, V13)
	VMOVUPD V12, E(T3)
	VMOVUPD V13, P(T3)

	VMOVUPD E(T2), V12
	TERM2(SUB, SUB, V0, V1, V2, P, V12)
	TERM2(SET, ADD, V8, V9, V10, P, V13)
	TERM2(ADD, ADD, V4, V5, V6, E, V13)
	VMOVUPD V12, E(T2)
	VMOVUPD V13, P(T2)

	VMOVUPD E(T1), V12
	TERM1(SUB, SUB, V0, V1, P, V12)
	TERM1(SET, ADD, V8, V9, P, V13)
	TERM1(ADD, ADD, V4, V5, E, V13)
	VMOVUPD V12, E(T1)
	VMOVUPD V13, P(T1)

	VMOVUPD E(T0), V12
	TERM0(SUB, V0, P, V12)
	TERM0(SET, V8, P, V13)
	TERM0(ADD, V4, E, V13)
	VMOVUPD V12, E(T0)
	VMOVUPD V13, P(T0)
	NEXT_COLUMN(4)
	NEXT_VECTOR

// For a count, DI is the tally, BX the right-hand side v and R10 the variance S.
#define COUNT_ARGUMENTS(terms) \
	MOVQ t+0(FP), DI;             \
	MOVQ leftover_base+8(FP), BX; \
	LEAQ (terms*T1)(BX), R10;     \
	FIRST_VECTOR(lanes+32(FP))

#define SQUARES(t)   t(DI)(AX*1)
#define LOG_SLOPE(t) (4*T1+t)(DI)(AX*1)
#define MANTISSA     (7*T1)(DI)(AX*1)
#define EXPONENT     (8*T1)(DI)(AX*1)

#define ACCUMULATE(x, sum) \
	VADDPD  sum, x, x; \
	VMOVUPD x, sum

// MULTIPLY_IN multiplies the tally's product by S₀, and moves its exponent out.
#define MULTIPLY_IN \
	VMULPD       MANTISSA, V12, V0;      \
	VPSRLQ       $52, V0, V1;            \
	VBROADCASTSD exponentBias<>(SB), V2; \
	VPSUBQ       V2, V1, V1;             \
	VPADDQ       EXPONENT, V1, V1;       \
	VMOVUPD      V1, EXPONENT;           \
	VBROADCASTSD fractionMask<>(SB), V2; \
	VANDPD       V2, V0, V0;             \
	VBROADCASTSD one<>(SB), V2;          \
	VORPD        V2, V0, V0;             \
	VMOVUPD      V0, MANTISSA

TEXT COUNT2(SB), NOSPLIT, $0-40
	COUNT_ARGUMENTS(2)

vector:
	VMOVUPD V(T0), V12
	VMOVUPD V(T1), V13
	MULTIPLY_IN
	INVERT(V0)

	// v·(v/S)
	VMOVUPD A(T0), V4
	VMOVUPD A(T1), V5
	DIVIDE2(V4, V5)
	TERM0(SET, V4, A, V0)
	TERM1(SET, ADD, V4, V5, A, V1)
	ACCUMULATE(V0, SQUARES(T0))
	ACCUMULATE(V1, SQUARES(T1))

	// S′/S
	VMULPD V12, V13, V8
	ACCUMULATE(V8, LOG_SLOPE(T0))
	NEXT_VECTOR

TEXT COUNT4(SB), NOSPLIT, $0-40
	COUNT_ARGUMENTS(4)

vector:
	VMOVUPD V(T0), V12
	VMOVUPD V(T1), V13
	VMOVUPD V(T2), V14
	VMOVUPD V(T3), V15
	MULTIPLY_IN
	INVERT(V0)

	// v·(v/S)
	VMOVUPD A(T0), V4
	VMOVUPD A(T1), V5
	VMOVUPD A(T2), V6
	VMOVUPD A(T3), V7
	DIVIDE4(V4, V5, V6, V7)
	TERM0(SET, V4, A, V0)
	TERM1(SET, ADD, V4, V5, A, V1)
	TERM2(SET, ADD, V4, V5, V6, A, V2)
	TERM3(SET, ADD, V4, V5, V6, V7, A, V3)
	ACCUMULATE(V0, SQUARES(T0))
	ACCUMULATE(V1, SQUARES(T1))
	ACCUMULATE(V2, SQUARES(T2))
	ACCUMULATE(V3, SQUARES(T3))

	// S′/S, whose last term is unknown
	VMOVAPD V13, V8
	VADDPD  V14, V14, V9
	VADDPD  V15, V15, V10
	VADDPD  V15, V10, V10
	DIVIDE3(V8, V9, V10)
	ACCUMULATE(V8, LOG_SLOPE(T0))
	ACCUMULATE(V9, LOG_SLOPE(T1))
	ACCUMULATE(V10, LOG_SLOPE(T2))
	NEXT_VECTOR
