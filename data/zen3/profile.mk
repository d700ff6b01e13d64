CPU_NAME := AMD Zen 3
CPU_ARCH := x86_64
# Milan, Vermeer and Cezanne.
CPU_KINDS := AuthenticAMD-25-1 AuthenticAMD-25-33 AuthenticAMD-25-80
MCPU := znver3
FEATURES := x87 sse sse2 sse3 ssse3 sse4.1 sse4.2 pclmul aes movbe popcnt lzcnt bmi bmi2 adx prfchw f16c fma avx avx2 sha vaes vpclmulqdq
# Four ALUs, a branch unit, three address units and six floating-point pipes. See README.md.
VENDOR_PORTS := 14
