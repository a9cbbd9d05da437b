//! What each kind of instruction does in each block, and where it can go from there.

use crate::machines::aras::adder::Propagate;
use crate::machines::aras::config::{Config, MAIN_MEMORY};
use crate::machines::aras::design::Design;
use crate::machines::aras::micro_op::{MicroOp, MicroOps, Recipe};
use crate::machines::aras::plan::{Plan, Step, StepId};
use crate::machines::aras::record::RecordRef;
use crate::parts::cache::{HAS_L2, ICACHE};
use crate::settings::Values;

/// How long some steps take.
#[derive(Clone, Copy, Debug)]
pub(super) struct Length {
    fixed: u64,
    /// 1 if they take the instruction's [own time](Plan::own_time) too, and otherwise 0.
    own_times: u64,
}

impl Length {
    fn of(steps: &[Step], plan: &Plan) -> Self {
        let fixed = steps.iter().map(|step| plan.duration(step, &RecordRef::BLANK, 0)).sum();
        Self { fixed, own_times: steps.iter().any(|step| step.ops.adds() || step.ops.has(MicroOp::Long)).into() }
    }

    #[inline(always)]
    pub(super) fn with(self, own_time: u64) -> u64 {
        self.fixed + self.own_times * own_time
    }
}

/// A step that may have to wait.
#[derive(Clone, Copy, Debug)]
pub(super) struct Stop {
    pub(super) step: Step,
    /// From its start to the end of the stay's work.
    pub(super) rest: Length,
}

/// A `resolve` or a `mem`, which instructions do in turn. The stay's work ends so much `later` than it does.
#[derive(Clone, Copy, Debug)]
pub(super) struct Turn {
    pub(super) op: MicroOp,
    pub(super) later: u64,
}

#[derive(Clone, Copy, Debug)]
pub(super) enum Exit {
    Retires,
    /// To this block, from one that is alone in its stage.
    Only(usize),
    Chooses,
}

#[derive(Clone, Debug)]
pub(super) struct Stay {
    pub(super) block: usize,
    pub(super) ops: MicroOps,
    /// If it has no step it takes no time, and any will do.
    pub(super) first_step: StepId,
    pub(super) length: Length,
    /// From the start of its `read`, if it has that.
    pub(super) from_read: Length,
    pub(super) stops: Box<[Stop]>,
    pub(super) turn: Option<Turn>,
    pub(super) exit: Exit,
    /// The blocks that it may go to, in the order in which they are tried.
    pub(super) links: Box<[usize]>,
    /// The number of its stage, if that has other blocks too.
    pub(super) parallel_stage: Option<usize>,
}

impl Stay {
    fn new(block: usize, steps: &[Step], links: Box<[usize]>, parallel_stage: Option<usize>, plan: &Plan) -> Self {
        let onward = || (0..steps.len()).map(|first| (steps[first], &steps[first..]));
        let stop = |(step, rest): (Step, &[Step])| step.may_wait().then(|| Stop { step, rest: Length::of(rest, plan) });
        let turn = |(step, rest): (Step, &[Step])| {
            let op = [MicroOp::Resolve, MicroOp::Mem].into_iter().find(|&op| step.ops.has(op))?;
            Some(Turn { op, later: Length::of(&rest[1..], plan).fixed })
        };
        Self {
            block,
            ops: steps.iter().fold(MicroOps::default(), |ops, step| ops.with(step.ops)),
            first_step: steps.first().map_or(StepId::default(), |step| step.id),
            from_read: Length::of(
                onward().find(|(step, _)| step.ops.has(MicroOp::Read)).map_or(&[], |(_, rest)| rest),
                plan,
            ),
            length: Length::of(steps, plan),
            stops: onward().filter_map(stop).collect(),
            turn: onward().find_map(turn),
            exit: match (&links[..], parallel_stage) {
                ([], _) => Exit::Retires,
                (&[only], None) => Exit::Only(only),
                _ => Exit::Chooses,
            },
            links,
            parallel_stage,
        }
    }
}

/// What a miss costs, and which fetches can share one.
#[derive(Clone, Copy, Debug)]
pub(super) struct MissRules {
    pub(super) time: u64,
    pub(super) code_block_bytes: u32,
}

#[derive(Debug)]
pub(super) struct Stays {
    /// By recipe, then by block.
    all: [Box<[Stay]>; Recipe::COUNT],
    /// Those of `resolve` and `mem` that several blocks have. One block alone keeps them in turn.
    pub(super) in_several_blocks: MicroOps,
    pub(super) miss_rules: MissRules,
    /// No instruction spends longer on its work and its misses in one block.
    pub(super) longest: u64,
}

impl Stays {
    /// Those of a pipeline that can take the short cut.
    pub(super) fn new(design: &Design, plan: &Plan, values: &Values) -> Option<Self> {
        let config = Config::new(values);
        // Where an instruction can pass a block in no time, much depends on the order of events within an instant.
        let stays_take_time = config.handshake > 0 && !config.is_clocked;
        let is_in_order = design.is_linear() || (stays_take_time && keeps_order(design));
        // A second level sees the misses of both caches in the order of time, which the short cut does not know.
        if !is_in_order || values.get(HAS_L2) {
            return None;
        }

        let all = Recipe::all().map(|recipe| stays(recipe, design, plan));
        let is_in_several = |op: MicroOp| design.blocks.iter().filter(|block| block.ops.contains(&op)).count() > 1;
        let in_several_blocks = (MicroOps::default().with_if(is_in_several(MicroOp::Resolve), MicroOp::Resolve))
            .with_if(is_in_several(MicroOp::Mem), MicroOp::Mem);
        let miss_rules =
            MissRules { time: values.get(MAIN_MEMORY), code_block_bytes: ICACHE.shape(values).block_bytes() as u32 };
        let own_time =
            config.long_add.max(config.long_multiply).max(config.long_divide).max(config.adder.delay(Propagate::WORST));
        let work = all.iter().flatten().map(|stay| stay.length.with(own_time)).max().unwrap_or(0);
        // Under a clock each of the three may be rounded up.
        let longest = work + 2 * miss_rules.time + 3 * plan.period.unwrap_or(0);
        Some(Self { all, in_several_blocks, miss_rules, longest })
    }

    /// By block.
    #[inline(always)]
    pub(super) fn of(&self, recipe: Recipe) -> &[Stay] {
        &self.all[recipe.index()]
    }
}

/// Whether instructions come to each block, and to the instruction cache, in program order. It has no buffers then.
fn keeps_order(design: &Design) -> bool {
    let last = design.blocks.last().map_or(0, |block| block.stage);
    let fetchers = || design.blocks.iter().filter(|block| block.ops.contains(&MicroOp::Itag));
    design.blocks.iter().all(|block| block.slots == 1)
        && (design.front() + 1..last).all(|stage| design.stage(stage).len() == 1)
        && fetchers().zip(fetchers().skip(1)).all(|(one, next)| one.stage == next.stage && one.ops == next.ops)
}

/// Those of `recipe`, by block. The design rules see to it that what is left to do in a block is the same by any way there.
fn stays(recipe: Recipe, design: &Design, plan: &Plan) -> Box<[Stay]> {
    let mut left_on_entering = vec![MicroOps::default(); design.blocks.len()];
    left_on_entering[design.stage(0)].fill(plan.ops(recipe));
    let stay = |index: usize| {
        let (block, steps) = (&design.blocks[index], plan.steps(index, recipe));
        let left = steps.iter().fold(left_on_entering[index], |left, step| left.without(step.ops));
        let is_open = |&link: &usize| !left.is_empty() && design.blocks[link].accepts.contains(&recipe.class);
        let links: Box<[usize]> = block.links.iter().copied().filter(is_open).collect();
        links.iter().for_each(|&link| left_on_entering[link] = left);
        Stay::new(index, steps, links, (design.stage(block.stage).len() > 1).then_some(block.stage), plan)
    };
    (0..design.blocks.len()).map(stay).collect()
}
