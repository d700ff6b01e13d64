CPU_NAME := AMD Zen 5
CPU_ARCH := x86_64
# Turin and Granite Ridge. The mobile cores have narrower vector units.
CPU_KINDS := AuthenticAMD-26-2 AuthenticAMD-26-17 AuthenticAMD-26-68
MCPU := znver5
# Six ALUs, four address units and six floating-point pipes. See README.md.
VENDOR_PORTS := 16
