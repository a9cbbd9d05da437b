# A loop of whole vectors, for the debugger.
POP SR1
CVM
again: LV VR1 SR1
ADDVS VR1 VR1 SR1
SV VR1 SR1
ADD SR2 SR2 SR1
BEQ SR0 SR0 again
