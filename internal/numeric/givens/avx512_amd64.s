//go:build !purego

// The kernels on vectors of 8 numbers.

#define VECTOR 64

#define ZERO      ·zeroAVX512
#define SCALE     ·scaleAVX512
#define ADDSCALED ·addScaledAVX512
#define ROTATE1   ·rotate1AVX512
#define ROTATE2   ·rotate2AVX512
#define ROTATE4   ·rotate4AVX512
#define COUNT2    ·count2AVX512
#define COUNT4    ·count4AVX512

#define V0  Z0
#define V1  Z1
#define V2  Z2
#define V3  Z3
#define V4  Z4
#define V5  Z5
#define V6  Z6
#define V7  Z7
#define V8  Z8
#define V9  Z9
#define V10 Z10
#define V11 Z11
#define V12 Z12
#define V13 Z13
#define V14 Z14
#define V15 Z15

#include "kernels_amd64.h"
