# The dot product of two vectors of 450 elements, at VDMEM[0] and VDMEM[450], into VDMEM[2048].
        LS     SR1 SR0 0        # the vectors' length
        LS     SR2 SR0 1        # 64
        LS     SR7 SR0 2        # 1
        SUB    SR6 SR2 SR7
        AND    SR6 SR1 SR6      # the first strip takes the odd elements
strip:  MTCL   SR6
        ADD    SR4 SR3 SR1
        LV     VR1 SR3
        LV     VR2 SR4
        MULVV  VR4 VR1 VR2
        ADDVV  VR3 VR3 VR4
        ADD    SR3 SR3 SR6
        OR     SR6 SR2 SR0
        BLT    SR3 SR1 strip
        MTCL   SR2
        MFCL   SR6
halve:  PACKLO VR4 VR3 VR0      # add neighbours, halving the length, until one sum is left
        PACKHI VR5 VR3 VR0
        SRL    SR6 SR6 SR7
        MTCL   SR6
        ADDVV  VR3 VR4 VR5
        BGT    SR6 SR7 halve
        LS     SR5 SR0 3
        SV     VR3 SR5
        HALT
