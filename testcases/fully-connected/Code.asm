# A fully connected layer, y = W x, of 256 inputs and 256 outputs.
# x is at VDMEM[0] and y at VDMEM[256]. W begins at VDMEM[512], and its rows are SDMEM[3] words apart.
        LS     SR2 SR0 0        # 64
        LS     SR7 SR0 1        # 1
        LS     SR5 SR0 2        # where the next output goes
        ADD    SR1 SR5 SR5      # the row of W
row:    MTCL   SR2
        SUBVV  VR3 VR3 VR3
        XOR    SR3 SR3 SR3
strip:  ADD    SR4 SR1 SR3
        LV     VR1 SR4
        LV     VR2 SR3
        MULVV  VR4 VR1 VR2
        ADDVV  VR3 VR3 VR4
        ADD    SR3 SR3 SR2
        LS     SR6 SR0 2
        BLT    SR3 SR6 strip
        MFCL   SR6
halve:  PACKLO VR4 VR3 VR0      # add neighbours, halving the length, until one sum is left
        PACKHI VR5 VR3 VR0
        SRL    SR6 SR6 SR7
        MTCL   SR6
        ADDVV  VR3 VR4 VR5
        BGT    SR6 SR7 halve
        SV     VR3 SR5
        LS     SR4 SR0 3
        ADD    SR1 SR1 SR4
        ADD    SR5 SR5 SR7
        ADD    SR3 SR3 SR3
        BLT    SR5 SR3 row
        HALT
