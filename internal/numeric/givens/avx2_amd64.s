//go:build !purego

// The kernels on vectors of 4 numbers.

#define VECTOR 32

#define ZERO      ·zeroAVX2
#define SCALE     ·scaleAVX2
#define ADDSCALED ·addScaledAVX2
#define ROTATE1   ·rotate1AVX2
#define ROTATE2   ·rotate2AVX2
#define ROTATE4   ·rotate4AVX2
#define COUNT2    ·count2AVX2
#define COUNT4    ·count4AVX2

#define V0  Y0
#define V1  Y1
#define V2  Y2
#define V3  Y3
#define V4  Y4
#define V5  Y5
#define V6  Y6
#define V7  Y7
#define V8  Y8
#define V9  Y9
#define V10 Y10
#define V11 Y11
#define V12 Y12
#define V13 Y13
#define V14 Y14
#define V15 Y15

#include "kernels_amd64.h"
