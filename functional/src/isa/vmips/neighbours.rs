//! What to write here for the instructions of the textbook's VMIPS and RV64V, and of scalar MIPS.
//!
//! SR0 is an ordinary register here, so no advice counts on its being zero.

use crate::neighbour::Neighbour;

const INTEGERS_ONLY: &str = "elements are 32-bit integers here";
const NO_IMMEDIATES: &str =
    "only `LS` and `SS` take a number: put it in SDMEM.txt, load it with `LS SRd, SRa, number`, and use that register";

#[rustfmt::skip]
pub(super) static NEIGHBOURS: &[Neighbour] = &[
    // Vector arithmetic
    Neighbour::rename("ADDV VADD VADD.VV VADD.VX", &["ADDVV", "ADDVS"]),
    Neighbour::rename("SUBV VSUB VSUB.VV VSUB.VX", &["SUBVV", "SUBVS"]),
    Neighbour::rename("MULV MULTV MULTVV MULTVS VMUL VMUL.VV VMUL.VX", &["MULVV", "MULVS"]),
    Neighbour::rename("DIVV VDIV VDIV.VV VDIV.VX", &["DIVVV", "DIVVS"]),
    Neighbour::rename("ADDV.D ADDVV.D ADDVS.D", &["ADDVV", "ADDVS"]).but(INTEGERS_ONLY),
    Neighbour::rename("SUBV.D SUBVV.D SUBVS.D", &["SUBVV", "SUBVS"]).but(INTEGERS_ONLY),
    Neighbour::rename("MULV.D MULVV.D MULVS.D", &["MULVV", "MULVS"]).but(INTEGERS_ONLY),
    Neighbour::rename("DIVV.D DIVVV.D DIVVS.D", &["DIVVV", "DIVVS"]).but(INTEGERS_ONLY),
    Neighbour::expand("ADDSV ADDSV.D", &["ADDVS VRd, VRa, SRb"]),
    Neighbour::expand("MULSV MULTSV MULSV.D", &["MULVS VRd, VRa, SRb"]),
    Neighbour::expand("SUBSV SUBSV.D", &["SUBVV VRt, VRt, VRt", "ADDVS VRt, VRt, SRb", "SUBVV VRd, VRt, VRa"]),
    Neighbour::expand("DIVSV DIVSV.D", &["SUBVV VRt, VRt, VRt", "ADDVS VRt, VRt, SRb", "DIVVV VRd, VRt, VRa"]),
    Neighbour::expand("MOVV MOVVV VMV VMV.V.V", &["SUB SRt, SRt, SRt", "ADDVS VRd, VRa, SRt"]),
    Neighbour::explain(
        "ANDV* ORV* XORV* SLLVV SLLVS SRLVV SRLVS SRAVV SRAVS MODV* REMV* MINV* MAXV* VAND* VOR* VXOR* VSLL* VSRL* VSRA* VREM* VSQRT*",
        "vectors can only be added, subtracted, multiplied, divided, compared and shuffled",
    ),

    // Comparisons, the mask and the length
    Neighbour::rename("SEQV SEQV.D SEQVV.D SEQVS.D VMSEQ*", &["SEQVV", "SEQVS"]),
    Neighbour::rename("SNEV SNEV.D SNEVV.D SNEVS.D VMSNE*", &["SNEVV", "SNEVS"]),
    Neighbour::rename("SGTV SGTV.D SGTVV.D SGTVS.D VMSGT.*", &["SGTVV", "SGTVS"]),
    Neighbour::rename("SLTV SLTV.D SLTVV.D SLTVS.D VMSLT.*", &["SLTVV", "SLTVS"]),
    Neighbour::rename("SGEV SGEV.D SGEVV.D SGEVS.D VMSGE.*", &["SGEVV", "SGEVS"]),
    Neighbour::rename("SLEV SLEV.D SLEVV.D SLEVS.D VMSLE.*", &["SLEVV", "SLEVS"]),
    Neighbour::explain("*SV *SV.D", "a comparison has its vector first and its scalar second, so turn it round"),
    Neighbour::rename("MTC1 MTVL SETVL VSETVL VSETVLI MOVI2S", &["MTCL"]),
    Neighbour::rename("MFC1 MFVL GETVL MOVS2I", &["MFCL"]),
    Neighbour::explain("MVTM MVFM", "only a comparison or `CVM` sets the mask, and only `POP` reads it"),
    Neighbour::explain("CVI VID VID.V", "there is no instruction that makes indices: load them from VDMEM.txt"),

    // Memory
    Neighbour::rename("VLD VLE32.V", &["LV"]),
    Neighbour::rename("VST VSE32.V", &["SV"]),
    Neighbour::rename("VLDS LVS", &["LVWS"]).but("a stride counts words"),
    Neighbour::rename("VSTS SVS", &["SVWS"]).but("a stride counts words"),
    Neighbour::rename("VLDX", &["LVI"]),
    Neighbour::rename("VSTX", &["SVI"]),
    Neighbour::rename("LW LD L.D LOAD", &["LS"]).but("an address counts words"),
    Neighbour::rename("SW SD S.D STORE", &["SS"]).but("an address counts words"),
    Neighbour::explain("LB LBU LH LHU SB SH", "memory is read and written in whole words"),

    // Scalar arithmetic
    Neighbour::rename("DADD DADDU ADDU", &["ADD"]),
    Neighbour::rename("DSUB DSUBU SUBU", &["SUB"]),
    Neighbour::rename("DSLL SLLV SHL LSL", &["SLL"]),
    Neighbour::rename("DSRL SRLV SHR LSR", &["SRL"]),
    Neighbour::rename("DSRA SRAV SAR ASR", &["SRA"]),
    Neighbour::explain("ROL ROR ROTR ROTRV", "there is no rotation: join an `SLL` and an `SRL` with `OR`"),
    Neighbour::explain(
        "LI LUI LA ADDI ADDIU DADDI DADDIU DADDUI SUBI DSUBI ANDI ORI XORI SLLI SRLI SRAI INC DEC",
        NO_IMMEDIATES,
    ),
    Neighbour::explain(
        "MUL MULT DMUL MUL.D DIV DDIV DIV.D REM MOD",
        "only vectors are multiplied and divided, as in `MULVS VRd, VRa, SRb`; a shift does for a power of two",
    ),
    Neighbour::explain("ADD.D SUB.D", "there is no floating point"),
    Neighbour::expand("MOVE MOV MV", &["OR SRd, SRa, SRa"]),
    Neighbour::expand("NEG", &["SUB SRt, SRt, SRt", "SUB SRd, SRt, SRa"]),
    Neighbour::explain("NOT NOR NAND XNOR", "`XOR` with a register that holds -1 inverts every bit"),
    Neighbour::explain(
        "SLT SLTI SLTU SGT SGE SLE SEQ SNE CMP",
        "no instruction sets a scalar register by comparing: the branches compare two registers themselves",
    ),
    Neighbour::expand("NOP", &["OR SRa, SRa, SRa"]),

    // Control
    Neighbour::expand("BEQZ", &["SUB SRt, SRt, SRt", "BEQ SRa, SRt, label"]),
    Neighbour::expand("BNEZ", &["SUB SRt, SRt, SRt", "BNE SRa, SRt, label"]),
    Neighbour::expand("BLTZ", &["SUB SRt, SRt, SRt", "BLT SRa, SRt, label"]),
    Neighbour::expand("BGEZ", &["SUB SRt, SRt, SRt", "BGE SRa, SRt, label"]),
    Neighbour::expand("BGTZ", &["SUB SRt, SRt, SRt", "BGT SRa, SRt, label"]),
    Neighbour::expand("BLEZ", &["SUB SRt, SRt, SRt", "BLE SRa, SRt, label"]),
    Neighbour::explain("BLTU BGEU BGTU BLEU", "every comparison is signed here"),
    Neighbour::expand("J B BR JMP JUMP", &["BEQ SRa, SRa, label"]),
    Neighbour::explain("JAL JALR JR BL CALL RET", "there are no calls: a branch goes only to a label or by an offset"),
    Neighbour::rename("HLT STOP END EXIT", &["HALT"]),
    Neighbour::explain("SYSCALL TRAP", "there are no system calls: `HALT` ends a program"),
    Neighbour::explain(".*", "there are no directives: the program is only instructions, and its data is in SDMEM.txt and VDMEM.txt"),
];
