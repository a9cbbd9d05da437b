//! The pseudo-instructions, each with as many real ones as MARS gives it. The first row whose operands fit is taken.
//!
//! | In the operands | Stands for |
//! |---|---|
//! | `rd rs rt`, `fd fs ft` | An integer register, a floating-point one |
//! | `simm`, `uimm`, `imm` | A number: signed of 16 bits, unsigned of 16 bits, any |
//! | `shift`, `real` | A number from 0 to 31, a real number |
//! | `label`, `addr` | A label plus a number; that, or a number alone |
//! | `place` | Any address, with a register or without |
//!
//! | In an expansion | Stands for |
//! |---|---|
//! | `*` | The mnemonic, or what follows its `=` |
//! | `%upper(x)`, `%lower(x)` | The two halves of x, for `lui` and `ori` |
//! | `%hi(x)`, `%lo(x)` | The same for `lui` and an offset, which has a sign |
//! | `place+n` | That address and n bytes more, after whatever it takes to reach it through `$at` |
//! | `%skip` | The instruction after the next |
//!
//! An expansion may use another pseudo-instruction. `set-at` and `set-at-wide` are only for that.

pub(super) struct Pseudo {
    pub(super) mnemonics: &'static str,
    pub(super) operands: &'static str,
    /// Its instructions, with `; ` between them.
    pub(super) expansion: &'static str,
}

const fn row(mnemonics: &'static str, operands: &'static str, expansion: &'static str) -> Pseudo {
    Pseudo { mnemonics, operands, expansion }
}

const LOADS_AND_STORES: &str = "lb lbu lh lhu lw ll lwl lwr sb sh sw sc swl swr";
const FLOAT_LOADS_AND_STORES: &str = "lwc1 ldc1 swc1 sdc1";
const FLOAT_ALIASES: &str = "l.s=lwc1 l.d=ldc1 s.s=swc1 s.d=sdc1";
const COMPARES: &str = "c.f.s c.un.s c.eq.s c.ueq.s c.olt.s c.ult.s c.ole.s c.ule.s c.sf.s c.ngle.s c.seq.s c.ngl.s \
    c.lt.s c.nge.s c.le.s c.ngt.s c.f.d c.un.d c.eq.d c.ueq.d c.olt.d c.ult.d c.ole.d c.ule.d c.sf.d c.ngle.d c.seq.d \
    c.ngl.d c.lt.d c.nge.d c.le.d c.ngt.d";

#[rustfmt::skip]
pub(super) static PSEUDOS: &[Pseudo] = &[
    row("set-at",      "simm", "addi $at, $zero, simm"),
    row("set-at",      "imm",  "set-at-wide imm"),
    row("set-at-wide", "addr", "lui $at, %upper(addr); ori $at, $at, %lower(addr)"),

    // Constants and addresses
    row("li la", "rd, simm",     "addiu rd, $zero, simm"),
    row("li la", "rd, uimm",     "ori rd, $zero, uimm"),
    row("li",    "rd, imm",      "la rd, imm"),
    row("la",    "rd, addr",     "lui $at, %upper(addr); ori rd, $at, %lower(addr)"),
    row("la",    "rd, (rs)",     "addi rd, rs, 0"),
    row("la",    "rd, uimm(rs)", "ori $at, $zero, uimm; add rd, rs, $at"),
    row("la",    "rd, addr(rs)", "set-at-wide addr; add rd, rs, $at"),
    row("li.s",  "fd, real",     "li $at, %single(real); mtc1 $at, fd"),
    row("li.d",  "fd, real",     "li $at, %low-word(real); mtc1 $at, fd; li $at, %high-word(real); mtc1 $at, fd+1"),

    // Moves and one operand
    row("move",   "rd, rs", "addu rd, $zero, rs"),
    row("neg",    "rd, rs", "sub rd, $zero, rs"),
    row("negu",   "rd, rs", "subu rd, $zero, rs"),
    row("not",    "rd, rs", "nor rd, rs, $zero"),
    row("abs",    "rd, rs", "sra $at, rs, 31; xor rd, $at, rs; subu rd, rd, $at"),
    row("mfc1.d", "rt, fs", "mfc1 rt, fs; mfc1 rt+1, fs+1"),
    row("mtc1.d", "rt, fs", "mtc1 rt, fs; mtc1 rt+1, fs+1"),

    // Arithmetic and logic with a number
    row("add=addi slt=slti sltu=sltiu",              "rd, rs, simm", "* rd, rs, simm"),
    row("and=andi or=ori xor=xori",                  "rd, rs, uimm", "* rd, rs, uimm"),
    row("add addi=add sub subi=sub slt sltu nor",    "rd, rs, imm",  "set-at imm; * rd, rs, $at"),
    row("addu addiu=addu subu subiu=subu",           "rd, rs, imm",  "set-at-wide imm; * rd, rs, $at"),
    row("and andi=and or ori=or xor xori=xor",       "rd, rs, imm",  "set-at-wide imm; * rd, rs, $at"),
    row("add addi addu addiu sub subu",              "rd, imm",      "* rd, rd, imm"),
    row("slt sltu nor and andi or ori xor xori",     "rd, imm",      "* rd, rd, imm"),
    row("slti sltiu",                                "rd, simm",     "* rd, rd, simm"),

    // Shifts and rotations
    row("sll=sllv srl=srlv sra=srav", "rd, rt, rs",    "* rd, rt, rs"),
    row("sllv=sll srlv=srl srav=sra", "rd, rt, shift", "* rd, rt, shift"),
    row("rol", "rd, rs, rt",    "subu $at, $zero, rt; srlv $at, rs, $at; sllv rd, rs, rt; or rd, rd, $at"),
    row("ror", "rd, rs, rt",    "subu $at, $zero, rt; sllv $at, rs, $at; srlv rd, rs, rt; or rd, rd, $at"),
    row("rol", "rd, rs, shift", "srl $at, rs, %rest(shift); sll rd, rs, shift; or rd, rd, $at"),
    row("ror", "rd, rs, shift", "sll $at, rs, %rest(shift); srl rd, rs, shift; or rd, rd, $at"),

    // Products and quotients. `break 6` is for an overflow, and `break 7` for a division by zero.
    row("mulu",  "rd, rs, rt", "multu rs, rt; mflo rd"),
    row("mulou", "rd, rs, rt", "multu rs, rt; mfhi $at; beq $at, $zero, %skip; break 6; mflo rd"),
    row("mulo",  "rd, rs, rt", "mult rs, rt; mfhi $at; mflo rd; sra rd, rd, 31; beq $at, rd, %skip; break 6; mflo rd"),
    row("mul mulu mulou mulo", "rd, rs, imm", "set-at imm; * rd, rs, $at"),
    row("div divu",            "rd, rs, rt",  "bne rt, $zero, %skip; break 7; * rs, rt; mflo rd"),
    row("rem=div remu=divu",   "rd, rs, rt",  "bne rt, $zero, %skip; break 7; * rs, rt; mfhi rd"),
    row("div divu",            "rd, rs, imm", "set-at imm; * rs, $at; mflo rd"),
    row("rem=div remu=divu",   "rd, rs, imm", "set-at imm; * rs, $at; mfhi rd"),

    // Comparisons
    row("sgt=slt sgtu=sltu", "rd, rs, rt", "* rd, rt, rs"),
    row("sge=slt sgeu=sltu", "rd, rs, rt", "* rd, rs, rt; ori $at, $zero, 1; subu rd, $at, rd"),
    row("sle=slt sleu=sltu", "rd, rs, rt", "* rd, rt, rs; ori $at, $zero, 1; subu rd, $at, rd"),
    row("sne",               "rd, rs, rt", "subu rd, rs, rt; sltu rd, $zero, rd"),
    row("seq",               "rd, rs, rt", "subu rd, rs, rt; ori $at, $zero, 1; sltu rd, rd, $at"),
    row("sgt sgtu sge sgeu sle sleu sne seq", "rd, rs, imm", "set-at imm; * rd, rs, $at"),

    // Branches and jumps
    row("b=bgez bal=bgezal",   "label",           "* $zero, label"),
    row("beqz=beq bnez=bne",   "rs, label",       "* rs, $zero, label"),
    row("beq bne",             "rs, imm, label",  "set-at imm; * $at, rs, label"),
    row("blt=slt bltu=sltu",   "rs, rt, label",   "* $at, rs, rt; bne $at, $zero, label"),
    row("bge=slt bgeu=sltu",   "rs, rt, label",   "* $at, rs, rt; beq $at, $zero, label"),
    row("bgt=slt bgtu=sltu",   "rs, rt, label",   "* $at, rt, rs; bne $at, $zero, label"),
    row("ble=slt bleu=sltu",   "rs, rt, label",   "* $at, rt, rs; beq $at, $zero, label"),
    row("blt=slti bltu=sltiu", "rs, simm, label", "* $at, rs, simm; bne $at, $zero, label"),
    row("bge=slti bgeu=sltiu", "rs, simm, label", "* $at, rs, simm; beq $at, $zero, label"),
    row("blt bltu bge bgeu bgt bgtu ble bleu", "rs, imm, label", "set-at imm; * rs, $at, label"),
    row("j=jr",           "rs",     "* rs"),
    row("jr=j jalr=jal",  "label",  "* label"),
    row("jal jalr",       "rs",     "jalr $ra, rs"),
    row("jal",            "rd, rs", "jalr rd, rs"),
    // In SPIM a likely branch that is not taken skips an instruction, although there is no delay slot.
    row("beql=beq bnel=bne",                           "rs, rt, label", "* rs, rt, label; b %skip"),
    row("blezl=blez bgtzl=bgtz bltzl=bltz bgezl=bgez", "rs, label",     "* rs, label; b %skip"),
    row("bltzall=bltzal bgezall=bgezal",               "rs, label",     "* rs, label; b %skip"),
    row("bc1tl=bc1t bc1fl=bc1f",                       "label",         "* label; b %skip"),

    // A flag or a code that is left out is 0.
    row(COMPARES,                      "fs, ft", "* 0, fs, ft"),
    row("bc1t bc1f",                   "label",  "* 0, label"),
    row("movt movf",                   "rd, rs", "* rd, rs, 0"),
    row("movt.s movf.s movt.d movf.d", "fd, fs", "* fd, fs, 0"),
    row("break",                       "",       "break 0"),

    // Loads and stores
    row(LOADS_AND_STORES,       "rt, simm",     "* rt, simm($zero)"),
    row(LOADS_AND_STORES,       "rt, place",    "* rt, place+0"),
    row(FLOAT_LOADS_AND_STORES, "ft, simm",     "* ft, simm($zero)"),
    row(FLOAT_LOADS_AND_STORES, "ft, place",    "* ft, place+0"),
    row(FLOAT_ALIASES,          "ft, (rs)",     "* ft, 0(rs)"),
    row(FLOAT_ALIASES,          "ft, addr",     "* ft, addr"),
    row(FLOAT_ALIASES,          "ft, addr(rs)", "lui $at, %hi(addr); addu $at, $at, rs; * ft, %lo(addr)($at)"),
    row("ld=lw sd=sw",          "rt, place",    "* rt, place+0; * rt+1, place+4"),
    row("ulw",                  "rt, place",    "lwl rt, place+3; lwr rt, place+0"),
    row("usw",                  "rt, place",    "swl rt, place+3; swr rt, place+0"),
    row("ulh=lb ulhu=lbu",      "rt, place",    "* rt, place+1; lbu $at, place+0; sll rt, rt, 8; or rt, rt, $at"),
    row("ush",                  "rt, place",    "sb rt, place+0; ror rt, rt, 8; sb rt, place+1; rol rt, rt, 8"),
];
