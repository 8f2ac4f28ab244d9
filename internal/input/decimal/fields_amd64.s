//go:build !purego

#include "go_asm.h"
#include "textflag.h"

// The 32 bytes from lastBytes+k are a mask of a vector's last k bytes.
DATA lastBytes<>+32(SB)/8, $-1
DATA lastBytes<>+40(SB)/8, $-1
DATA lastBytes<>+48(SB)/8, $-1
DATA lastBytes<>+56(SB)/8, $-1
GLOBL lastBytes<>(SB), RODATA|NOPTR, $64

DATA fourteens<>(SB)/4, $0x0e0e0e0e
DATA zeros<>(SB)/4, $0x30303030        // '0'
DATA overNine<>(SB)/4, $0x76767676     // takes a byte over 9 to 0x80
DATA tens<>(SB)/4, $0x010a010a         // bytes 10, 1
DATA hundreds<>(SB)/4, $0x00010064     // words 100, 1
DATA tenThousands<>(SB)/4, $0x00012710 // words 10000, 1
GLOBL fourteens<>(SB), RODATA|NOPTR, $4
GLOBL zeros<>(SB), RODATA|NOPTR, $4
GLOBL overNine<>(SB), RODATA|NOPTR, $4
GLOBL tens<>(SB), RODATA|NOPTR, $4
GLOBL hundreds<>(SB), RODATA|NOPTR, $4
GLOBL tenThousands<>(SB), RODATA|NOPTR, $4

DATA groupSize<>(SB)/8, $1e8
GLOBL groupSize<>(SB), RODATA|NOPTR, $8

// ENDS sets a bit of R for each of the 32 bytes at offset(BX) that may end a field:
// the separator, and any that is under 14 as a signed byte, as CR and LF are.
#define ENDS(offset, R) \
	VMOVDQU   offset(BX), Y0 \
	VPCMPEQB  Y0, Y8, Y1     \
	VPCMPGTB  Y0, Y9, Y0     \
	VPOR      Y0, Y1, Y0     \
	VPMOVMSKB Y0, R

// func scanFieldsAVX2(t *powers, text []byte, start int, values []float64, separator, mark byte) (count, end int)
//
// Where a field ends is found apart from its value, and for two fields at a time,
// so that the processor can work on several numbers at once. A number's digits are
// loaded twice, one byte apart; blending the two closes the gap of the decimal
// mark, and leaves the digits at the end of a vector. Multiplying and adding
// neighbours then gives four numbers of eight digits. The rest is Parser.Scan and
// powers.nearest. Any field that does not fit ends the run.
//
//	BX   the start of the field        R10  a bit for each end of a field after R11
//	R14  its end                       R12  the masks of lastBytes
//	R15  1 if it has a minus           R13  the powers
//	DI   the place for its value
TEXT ·scanFieldsAVX2(SB), NOSPLIT, $24-88
	MOVQ t+0(FP), R13
	LEAQ lastBytes<>(SB), R12

	MOVQ text_base+8(FP), BX
	MOVQ text_len+16(FP), AX
	LEAQ -const_marginAfter(BX)(AX*1), AX
	MOVQ AX, limit-8(SP)
	ADDQ start+32(FP), BX
	LEAQ -1(BX), AX
	MOVQ AX, lastEnd-16(SP)
	MOVQ values_base+40(FP), DI
	MOVQ values_len+48(FP), AX
	LEAQ (DI)(AX*8), AX
	MOVQ AX, valuesEnd-24(SP)

	VPBROADCASTB separator+64(FP), Y8
	VPBROADCASTD fourteens<>(SB), Y9
	VPBROADCASTD zeros<>(SB), Y10
	VPBROADCASTD overNine<>(SB), Y11
	VPBROADCASTD tens<>(SB), Y12
	VPBROADCASTD hundreds<>(SB), Y13
	VPBROADCASTD tenThousands<>(SB), Y14
	VMOVSD       groupSize<>(SB), X7

findEnds:
	CMPQ BX, limit-8(SP)
	JHI  done
	ENDS(0, R10)
	ENDS(32, AX)
	SHLQ $32, AX
	ORQ  AX, R10
	MOVQ BX, R11

field:
	MOVBLZX (BX), CX
	CMPB    CX, $' '
	JEQ     space
	TZCNTQ  R10, R14
	JCS     done                // no end in sight
	BLSRQ   R10, R10
	ADDQ    R11, R14
	XORL    R15, R15
	CMPB    CX, $'-'
	SETEQ   R15
	LEAQ    (BX)(R15*1), SI

	// The offsets from SI of the first two bytes that are no digits go to AX and DX.
	VPXOR     (SI), Y10, Y0
	VPADDUSB  Y11, Y0, Y0
	VPMOVMSKB Y0, CX
	TZCNTL    CX, AX
	BLSRL     CX, CX
	TZCNTL    CX, DX

	// Then SI is the end of the mantissa, AX its digits, CX those that follow any
	// gap, and DX the power q.
	MOVBLZX (SI)(AX*1), CX
	CMPB    CX, mark+65(FP)
	JNE     whole
	CMPQ    DX, $(const_maxVectorDigits+1)
	JHI     done
	ADDQ    DX, SI
	LEAQ    -1(DX), R8
	MOVQ    R8, CX
	SUBQ    AX, CX
	MOVQ    R8, AX
	MOVQ    CX, DX
	NEGQ    DX

digits:
	TESTQ      AX, AX
	JEQ        done
	VMOVDQU    (R12)(CX*1), Y1
	VMOVDQU    -33(SI), Y0
	VPBLENDVB  Y1, -32(SI), Y0, Y0
	VPXOR      Y10, Y0, Y0
	VPAND      (R12)(AX*1), Y0, Y0
	VPMADDUBSW Y12, Y0, Y0
	VPMADDWD   Y13, Y0, Y0
	VPACKUSDW  Y0, Y0, Y0
	VPMADDWD   Y14, Y0, Y0
	CMPQ       SI, R14
	JNE        exponent

mantissa:
	VEXTRACTI128 $1, Y0, X1
	CMPQ         AX, $const_maxExactDigits
	JHI          product
	MOVQ         DX, R8
	NEGQ         R8
	CMPQ         R8, $const_maxExactPower
	JHI          product

	// So few digits lie in the last two groups, and make w without rounding.
	VCVTDQ2PD X1, X0
	VPERMILPD $1, X0, X1
	VMULSD    X7, X0, X0
	VADDSD    X1, X0, X0
	VDIVSD    powers_exact(R13)(R8*8), X0, X0

store:
	SHLQ    $63, R15
	VMOVQ   R15, X1
	VORPD   X1, X0, X0
	MOVBLZX (R14), AX
	CMPB    AX, separator+64(FP)
	JNE     lineEnd
	VMOVSD  X0, (DI)
	ADDQ    $8, DI
	MOVQ    R14, lastEnd-16(SP)
	LEAQ    1(R14), BX
	CMPQ    DI, valuesEnd-24(SP)
	JCC     done
	TESTQ   $8, DI                // every other value
	JNE     field
	JMP     findEnds

whole:
	CMPQ AX, $const_maxVectorDigits
	JHI  done
	ADDQ AX, SI
	MOVQ AX, CX
	XORL DX, DX
	JMP  digits

exponent:
	MOVBLZX (SI), CX
	ORL     $0x20, CX
	CMPL    CX, $'e'
	JNE     done
	INCQ    SI
	MOVBLZX (SI), R8
	XORL    BX, BX
	LEAL    -'+'(R8), CX
	TESTL   $~2, CX               // '+' or '-'
	JNE     exponentDigit
	INCQ    SI

exponentDigit:
	MOVBLZX (SI), CX
	SUBL    $'0', CX
	CMPL    CX, $9
	JHI     done
	CMPL    BX, $const_maxPower
	JHI     done
	LEAL    (BX)(BX*4), BX
	LEAL    (CX)(BX*2), BX
	INCQ    SI
	CMPQ    SI, R14
	JNE     exponentDigit
	MOVQ    BX, CX
	NEGQ    CX
	CMPB    R8, $'-'
	CMOVQEQ CX, BX
	ADDQ    BX, DX
	JMP     mantissa

product:
	// Of the four groups the first is 0, and the second must keep w under 10^19.
	VPEXTRD $1, X0, CX
	VMOVQ   X1, BX
	CMPL    CX, $1000
	JCC     done
	IMUL3Q  $100000000, CX, CX
	MOVL    BX, R8
	ADDQ    R8, CX
	IMUL3Q  $100000000, CX, CX
	SHRQ    $32, BX
	ADDQ    BX, CX                // w
	JEQ     bits                  // the bits of 0 are 0

	SUBQ   $const_minPower, DX
	CMPQ   DX, $(const_maxPower-const_minPower)
	JHI    done
	IMUL3Q $power__size, DX, R8
	LZCNTQ CX, R9
	SHLXQ  R9, CX, DX
	MULXQ  (powers_wide+power_hi)(R13)(R8*1), BX, CX

	// With the product's top bit shifted down to bit 62, the tail has ten bits.
	MOVQ  CX, AX
	SHRQ  $63, AX
	SHRXQ AX, CX, CX
	LEAL  -511(CX), BX
	TESTL $1022, BX               // a tail of 511 or 512 is too near a half
	JEQ   done
	ADDQ  $512, CX
	SHRQ  $const_leastTailBits, CX

	// AX becomes the biased exponent less 1, since the mantissa's leading bit adds that.
	ADDQ (powers_wide+power_exponent)(R13)(R8*1), AX
	SUBQ R9, AX
	ADDQ $(64+const_leastTailBits+const_fractionBits+const_exponentBias-1), AX
	CMPQ AX, $const_maxBiased
	JCC  done
	SHLQ $const_fractionBits, AX
	ADDQ AX, CX

bits:
	VMOVQ CX, X0
	JMP   store

space:
	CMPQ BX, limit-8(SP)
	JHI  done
	INCQ BX
	CMPB (BX), $' '
	JEQ  space
	JMP  findEnds

lineEnd:
	CMPB AX, $'\n'
	JEQ  lastField
	CMPB AX, $'\r'
	JNE  done

lastField:
	VMOVSD X0, (DI)
	ADDQ   $8, DI
	MOVQ   R14, lastEnd-16(SP)

done:
	SUBQ values_base+40(FP), DI
	SHRQ $3, DI
	MOVQ DI, count+72(FP)
	MOVQ lastEnd-16(SP), AX
	SUBQ text_base+8(FP), AX
	MOVQ AX, end+80(FP)
	VZEROUPPER
	RET
