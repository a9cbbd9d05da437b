# An 8x8 convolution of a 128x128 image, with a stride of 1 and no padding: 121x121 outputs.
# The kernel is at VDMEM[0], a window's 64 offsets at VDMEM[64], the image at VDMEM[128] and the output at VDMEM[20000].
        LS     SR2 SR0 0        # 64
        LS     SR7 SR0 1        # 1

# Only the image's first 64 pixels are given. Each later one is (37 p + 1) mod 251, where p is the pixel 64 before it.
        ADD    SR1 SR2 SR2
        LS     SR3 SR0 2        # 37
        LS     SR4 SR0 3        # 251
        LS     SR5 SR0 4        # the image's last strip
        LV     VR1 SR1
paint:  MULVS  VR1 VR1 SR3
        ADDVS  VR1 VR1 SR7
        DIVVS  VR2 VR1 SR4
        MULVS  VR2 VR2 SR4
        SUBVV  VR1 VR1 VR2
        ADD    SR1 SR1 SR2
        SV     VR1 SR1
        BLT    SR1 SR5 paint

        LV     VR6 SR0          # the kernel
        LV     VR7 SR2          # the offsets
        ADD    SR1 SR2 SR2      # the window's corner
        LS     SR5 SR0 5        # where the next output goes
row:    LS     SR3 SR0 6        # 121
        ADD    SR3 SR1 SR3
window: MTCL   SR2
        LVI    VR1 SR1 VR7
        MULVV  VR3 VR1 VR6
        MFCL   SR6
halve:  PACKLO VR4 VR3 VR0      # add neighbours, halving the length, until one sum is left
        PACKHI VR5 VR3 VR0
        SRL    SR6 SR6 SR7
        MTCL   SR6
        ADDVV  VR3 VR4 VR5
        BGT    SR6 SR7 halve
        SV     VR3 SR5
        ADD    SR5 SR5 SR7
        ADD    SR1 SR1 SR7
        BLT    SR1 SR3 window
        LS     SR4 SR0 7        # 7, to the start of the next row
        ADD    SR1 SR1 SR4
        LS     SR4 SR0 8        # the end of the output
        BLT    SR5 SR4 row
        HALT
