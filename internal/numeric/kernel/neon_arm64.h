// Go's assembler lacks these instructions. Each works on both lanes of the vector
// registers whose numbers it is given, and puts its result in the last.

// FADD: d = n + m
#define FADD(m, n, d) WORD $(0x4E60D400 | (m)<<16 | (n)<<5 | (d))

// FSUB: d = n − m
#define FSUB(m, n, d) WORD $(0x4EE0D400 | (m)<<16 | (n)<<5 | (d))

// FMUL: d = n·m
#define FMUL(m, n, d) WORD $(0x6E60DC00 | (m)<<16 | (n)<<5 | (d))

// FADDP: d = [n₀ + n₁, m₀ + m₁]
#define FADDP(m, n, d) WORD $(0x6E60D400 | (m)<<16 | (n)<<5 | (d))

#define ZERO(v) VEOR v.B16, v.B16, v.B16
