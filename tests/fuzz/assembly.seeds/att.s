	.globl f
	.section .text,"ax"
f: # LLVM-MCA-BEGIN a
.macro m
.endm
1:	lock; addq $8, (%rdi) /* c
 */ .byte 0x66
	.byte 1,2
x = 1
	jne 1b
# OSACA-END
