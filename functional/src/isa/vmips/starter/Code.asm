# Adds twice each column of an 8x8 matrix to the matching row, into a second matrix.
# A row's words are in 8 banks, but a column's are in only 2: try `--set vdmNumBanks=17`.
        LS    SR1 SR0 0     # 8: the vector length, and the stride of a column
        LS    SR2 SR0 1     # 1
        LS    SR3 SR0 2     # 2
        LS    SR6 SR0 3     # where the result goes
        MTCL  SR1
row:    LV    VR1 SR4       # SR4 is the row's address
        LVWS  VR2 SR5 SR1   # SR5 is the column's
        MULVS VR3 VR2 SR3
        ADDVV VR4 VR1 VR3
        SV    VR4 SR6
        ADD   SR4 SR4 SR1
        ADD   SR6 SR6 SR1
        ADD   SR5 SR5 SR2
        BLT   SR5 SR1 row
        HALT
