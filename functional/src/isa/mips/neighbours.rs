//! What to write here for the instructions of MIPS32, MIPS64, DLX and RISC-V, and the commonest of other processors.
//!
//! R0 is an ordinary register here, so no advice counts on its being zero.

use crate::neighbour::Neighbour;

const WORDS_ONLY: &str = "a double has 64 bits here, and an integer register 32";
const SIGNED: &str =
    "that is signed: for unsigned numbers, first flip the top bit of each with `XORI Rt, Ra, 0x80000000`";
const NO_HI_OR_LO: &str = "the result goes to Rd: there is no HI or LO";

#[rustfmt::skip]
pub(super) static NEIGHBOURS: &[Neighbour] = &[
    // Arithmetic
    Neighbour::rename("ADD ADDU ADDW", &["DADD", "DADDI", "ADD.D"]),
    Neighbour::rename("SUB SUBU SUBW", &["DSUB", "DSUBI", "SUB.D"]),
    Neighbour::rename("ADDI ADDIU ADDUI ADDIW", &["DADDI"]),
    Neighbour::rename("SUBI SUBIU SUBUI DSUBIU DSUBUI", &["DSUBI"]),
    Neighbour::rename("MUL MULW MULU MULO DMULU", &["DMUL", "MUL.D"]),
    Neighbour::rename("MULT MULTU DMULT DMULTU", &["DMUL", "MUL.D"]).but(NO_HI_OR_LO),
    Neighbour::rename("DIV DIVW SDIV", &["DDIV", "DIV.D"]).but(NO_HI_OR_LO),
    Neighbour::explain("DIVU DDIVU UDIV", "division is signed here: `DDIV` gives the same quotient only below 2^31"),
    Neighbour::explain("REMU MODU", "there is no remainder: `DDIV`, `DMUL` and `DSUB` give the same one only below 2^31"),
    Neighbour::expand("MULI MULTI DMULI", &["LI Rt, number", "DMUL Rd, Ra, Rt"]),
    Neighbour::expand("DIVI DDIVI", &["LI Rt, number", "DDIV Rd, Ra, Rt"]),
    Neighbour::expand("REM MOD DMOD DREM", &["DDIV Rt, Ra, Rb", "DMUL Rt, Rt, Rb", "DSUB Rd, Ra, Rt"]),
    Neighbour::explain(
        "MFHI MFLO MTHI MTLO MADD MADDU MSUB MSUBU MULH MUH DMUH",
        "there is no HI or LO: `DMUL` gives a product's low word, and `DDIV` a quotient, in a register of your choice",
    ),
    Neighbour::expand("NEG NEGU DNEG DNEGU", &["XORI Rd, Ra, -1", "DADDI Rd, Rd, 1"]),
    Neighbour::expand("ABS DABS", &["DSRA Rt, Ra, 31", "XOR Rd, Ra, Rt", "DSUB Rd, Rd, Rt"]),
    Neighbour::expand("INC", &["DADDI Rd, Rd, 1"]),
    Neighbour::expand("DEC", &["DSUBI Rd, Rd, 1"]),

    // Logic, shifts and moves
    Neighbour::rename("ORR", &["OR", "ORI"]),
    Neighbour::rename("EOR", &["XOR", "XORI"]),
    Neighbour::expand("NOT", &["XORI Rd, Ra, -1"]),
    Neighbour::expand("NOR", &["OR Rd, Ra, Rb", "XORI Rd, Rd, -1"]),
    Neighbour::expand("NORI", &["ORI Rd, Ra, number", "XORI Rd, Rd, -1"]),
    Neighbour::expand("ANDN BIC", &["XORI Rt, Rb, -1", "AND Rd, Ra, Rt"]),
    Neighbour::expand("ORN", &["XORI Rt, Rb, -1", "OR Rd, Ra, Rt"]),
    Neighbour::expand("NAND", &["AND Rd, Ra, Rb", "XORI Rd, Rd, -1"]),
    Neighbour::expand("XNOR", &["XOR Rd, Ra, Rb", "XORI Rd, Rd, -1"]),
    Neighbour::rename("SLL SLLV SLLI SLLW SLLIW DSLLV DSLLI LSL SHL SAL", &["DSLL"]),
    Neighbour::rename("SRL SRLV SRLI SRLW SRLIW DSRLV DSRLI LSR SHR", &["DSRL"]),
    Neighbour::rename("SRA SRAV SRAI SRAW SRAIW DSRAV DSRAI ASR SAR", &["DSRA"]),
    Neighbour::explain("DSLL32 DSRL32 DSRA32", WORDS_ONLY),
    Neighbour::explain("ROL ROR ROTR ROTRV DROTR", "there is no rotation: join a `DSLL` and a `DSRL` with `OR`"),
    Neighbour::expand("MOVE MOV MV", &["DADDI Rd, Ra, 0"]).but("`LI Rd, number` gives a register a number"),
    Neighbour::rename("MOVI LDI DLI", &["LI"]),
    Neighbour::rename("LHI LIS", &["LUI"]),
    Neighbour::expand("AUI", &["LUI Rt, number", "DADD Rd, Ra, Rt"]),
    Neighbour::explain("LA DLA AUIPC", "data has no labels here, and begins at 0x100: write `LI Rd, 0x100`"),
    Neighbour::explain("MOVZ MOVN MOVF MOVT", "there is no conditional move: branch around `DADDI Rd, Ra, 0`"),

    // Comparisons
    Neighbour::expand("SGT", &["SLT Rd, Rb, Ra"]),
    Neighbour::expand("SGE", &["SLT Rd, Ra, Rb", "XORI Rd, Rd, 1"]),
    Neighbour::expand("SLE", &["SLT Rd, Rb, Ra", "XORI Rd, Rd, 1"]),
    Neighbour::expand("SLTU", &["XORI Rt, Ra, 0x80000000", "XORI Rd, Rb, 0x80000000", "SLT Rd, Rt, Rd"]),
    Neighbour::explain("SLTIU SLTUI SGTU SGEU SLEU", "`SLT` and `SLTI` are the only comparisons").but(SIGNED),
    Neighbour::explain("SGTI SGEI SLEI", "`SLTI Rd, Ra, number` is the only comparison with a number"),
    Neighbour::explain(
        "SEQ SNE SEQI SNEI SEQZ SNEZ CMP TEST",
        "there are no flags, and only `SLT` sets a register: `BEQ Ra, Rb, label` and `BNE` compare as they branch",
    ),

    // Branches and jumps
    Neighbour::expand("BLT", &["SLT Rt, Ra, Rb", "BNEZ Rt, label"]),
    Neighbour::expand("BGE", &["SLT Rt, Ra, Rb", "BEQZ Rt, label"]),
    Neighbour::expand("BGT", &["SLT Rt, Rb, Ra", "BNEZ Rt, label"]),
    Neighbour::expand("BLE", &["SLT Rt, Rb, Ra", "BEQZ Rt, label"]),
    Neighbour::expand("BLTZ", &["SLTI Rt, Ra, 0", "BNEZ Rt, label"]),
    Neighbour::expand("BGEZ", &["SLTI Rt, Ra, 0", "BEQZ Rt, label"]),
    Neighbour::expand("BGTZ", &["SLTI Rt, Ra, 1", "BEQZ Rt, label"]),
    Neighbour::expand("BLEZ", &["SLTI Rt, Ra, 1", "BNEZ Rt, label"]),
    Neighbour::explain("BLTU BGEU BGTU BLEU", "compare with `SLT`, and branch on its result").but(SIGNED),
    Neighbour::explain("BLTZAL BGEZAL", "no branch links: branch around a `JAL label`"),
    Neighbour::explain(
        "BEQL BNEL BEQZL BNEZL BLTZL BGEZL BGTZL BLEZL",
        "there are no delay slots, and so no branch-likely: use the plain branch, and move its slot to the target",
    ),
    Neighbour::rename("JE JEQ", &["BEQ"]),
    Neighbour::rename("JNE BNEQ", &["BNE"]),
    Neighbour::rename("JZ BZ BEZ CBZ", &["BEQZ"]),
    Neighbour::rename("JNZ BNZ BNEQZ CBNZ", &["BNEZ"]),
    Neighbour::explain("JL JG JLE JGE JLT JGT JA JB JC JN JO JP JS", "there are no flags: compare with `SLT`, and branch on its result"),
    Neighbour::rename("B BR BRA JMP JUMP GOTO", &["J", "JR"]),
    Neighbour::rename("BAL BL CALL JSR", &["JAL"]),
    Neighbour::expand("RET", &["JR R31"]),
    Neighbour::explain("JALR BLR", "only `JAL label` links: put the return address in R31, and write `JR Ra`"),

    // Memory
    Neighbour::rename("LD LDR LOAD", &["LW", "L.D"]).but(WORDS_ONLY),
    Neighbour::rename("SD STR ST STORE", &["SW", "S.D"]).but(WORDS_ONLY),
    Neighbour::rename("LWU LDW", &["LW"]),
    Neighbour::rename("STW", &["SW"]),
    Neighbour::rename("LDC1 FLD LD.D LOAD.D", &["L.D"]),
    Neighbour::rename("SDC1 FSD SD.D STORE.D", &["S.D"]),
    Neighbour::explain(
        "LB LBU LH LHU LWL LWR LDL LDRB ULW ULH",
        "memory is read in whole, aligned words: load one, and take its part with `DSRL` and `ANDI`",
    ),
    Neighbour::explain(
        "SB SH SWL SWR SDL SDR STRB USW USH",
        "memory is written in whole, aligned words: load one, change its part with `ANDI` and `OR`, and store it",
    ),
    Neighbour::explain("LL SC LLD SCD SYNC", "there is one processor, so plain loads and stores are atomic"),
    Neighbour::explain("PUSH POP", "there is no stack: keep an address in a register, and use `SW` and `LW`"),

    // Floating point
    Neighbour::rename("ADDD FADD FADD.D", &["ADD.D"]),
    Neighbour::rename("SUBD FSUB FSUB.D", &["SUB.D"]),
    Neighbour::rename("MULD MULTD MULT.D FMUL FMUL.D", &["MUL.D"]),
    Neighbour::rename("DIVD FDIV FDIV.D", &["DIV.D"]),
    Neighbour::expand("MOV.D MOVD FMV.D", &["S.D Fa, 0(Rb)", "L.D Fd, 0(Rb)"])
        .but("a double is copied through memory: Rb holds the address of two spare words"),
    Neighbour::explain("NEG.D FNEG.D", "multiply by a register that holds -1.0"),
    Neighbour::explain("LI.D", "put the double in data.txt as two words, the high one first, and load it"),
    Neighbour::explain(
        "MTC1 MFC1 DMTC1 DMFC1 MOVI2FP MOVFP2I",
        "bits pass between integer and floating-point registers only through memory, a double as two words",
    ),
    Neighbour::explain(
        "C.* CVT* FCVT* TRUNC.* ROUND.* FLOOR.* CEIL.* BC1* BFPT BFPF SQRT.D FSQRT.D ABS.D FABS.D MADD.D MSUB.D \
         RECIP.D MIN.D MAX.D MOVZ.D MOVN.D MOVT.D MOVF.D LTD GTD LED GED EQD NED",
        "a double can only be loaded, stored, added, subtracted, multiplied and divided",
    ),
    Neighbour::explain(
        "*.S *.PS LWC1 SWC1 FLW FSW LF SF ADDF SUBF MULTF DIVF",
        "there is no single precision: every floating-point register holds a double, which is two words in memory",
    ),

    // The rest
    Neighbour::rename("NOOP SSNOP", &["NOP"]),
    Neighbour::rename("STOP END EXIT", &["HLT"]),
    Neighbour::explain("SYSCALL TRAP BREAK ECALL EBREAK ERET", "there are no system calls or traps: `HLT` ends a program"),
    Neighbour::explain("TEQ* TNE* TLT* TGE*", "there are no traps: compare, and branch to a `HLT`"),
    Neighbour::explain(".*", "the course has no directives, and its data is in data.txt; `--dialect` reads other assembly"),
    Neighbour::explain(
        "*VV *VS *VV.D *VS.D LV SV LVWS SVWS LVI SVI CVM MTCL MFCL PACKLO PACKHI UNPACKLO UNPACKHI LS SS",
        "it is one of VMIPS, whose programs are called Code.asm, or run with `--isa vmips`",
    ),
];
