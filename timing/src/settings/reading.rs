//! Setting keys from what users write: one at a time, or a file of them.

use std::path::Path;
use std::sync::Arc;

use tandem_shared::text::{Line, nearest, plain, printable, quote, same_name};
use tandem_shared::{Diagnostic, Diagnostics, Text, Warnings};

use super::comments::{check_error_cells, dropped_value};
use super::machine_line::{MACHINE, check_owner};
use super::range::Range;
use super::schema::{Contents, Layer, Owner, Preset, PresetKey, Shorthand, Structure, Target};
use super::values::Values;

impl Values {
    /// Every key at its default for a program in `dialect`.
    pub(crate) fn new(owner: Owner, dialect: Option<&str>) -> Self {
        let mut values = Self::bare(owner);
        if let Some(key) = &owner.schema.presets
            && let Some(layer) = read_preset(owner, key.default_for(dialect))
        {
            values.inherit(layer);
        }
        values
    }

    /// Sets the key `typed` to the value `text`.
    pub(crate) fn set(&mut self, typed: &str, text: &str) -> Result<(), Diagnostics> {
        let typed = plain(typed);
        match self.owner.schema.find(&typed) {
            Some(Target::Preset(key)) => self.choose_preset_or_file(key, text.trim(), Path::new(""), Diagnostic::new),
            Some(target) => match self.assign(target, plain(text).trim()) {
                Ok(_) => Ok(()),
                Err(message) => Err(Diagnostic::new(message).into()),
            },
            None => Err(self.unknown(&typed, Diagnostic::new).into()),
        }
    }

    /// Sets the keys in a settings file, and gives its warnings.
    pub(crate) fn read(&mut self, text: &Text) -> Result<Vec<Diagnostic>, Diagnostics> {
        Reading::new(self, text, Purpose::Settings).read(text.name())
    }

    /// Gives the positions of the keys that were set, or what is wrong with `text`.
    fn assign(&mut self, target: Target, text: &str) -> Result<Vec<usize>, String> {
        let parts = match (target, Shorthand::split(text)) {
            (Target::Pair { first, second }, Some([one, other])) => vec![(first, one), (second, other)],
            (Target::Pair { first, second }, None) if !matches!(self.entry(second).range, Range::Switch) => {
                let [first, second] = [first, second].map(|position| self.entry(position).name);
                return Err(format!("expected two numbers: `{first}`, and then `{second}`"));
            }
            (Target::Pair { first: position, .. } | Target::Key(position), _) => vec![(position, text)],
            (Target::Preset(_), _) => Vec::new(),
        };
        let mut positions = Vec::new();
        for (position, part) in parts {
            self.give(position, self.entry(position).parse(part)?);
            positions.push(position);
        }
        Ok(positions)
    }

    /// The error for a key that the machine does not have; `error` gives a message its place.
    fn unknown(&self, typed: &str, error: impl Fn(String) -> Diagnostic) -> Diagnostic {
        let Owner { name, schema, .. } = self.owner;
        let error = error(format!("the `{name}` machine has no setting {}", quote(typed)));
        if same_name(typed, MACHINE) {
            return error.help("`--machine` chooses the machine");
        }
        if let Some(help) = self.owner.others_that(|other| other.find(typed).is_some()) {
            return error.help(help);
        }
        // A preset cannot name another, so there that key is not suggested.
        let preset_key = schema.presets.as_ref().filter(|_| self.preset.is_some()).map(|key| key.name);
        match nearest(typed, schema.names().into_iter().chain(preset_key)) {
            Some(near) => error.suggest(Some(near)),
            None => error.help(format!("`tandem settings {name}` lists its settings")),
        }
    }

    /// Takes the preset `name`.
    pub(crate) fn choose_preset(&mut self, name: &str) -> Result<(), Diagnostic> {
        let machine = self.owner.name;
        let Some(key) = &self.owner.schema.presets else {
            let error = Diagnostic::new(format!("the `{machine}` machine has no presets"));
            return Err(error.help(format!("`tandem settings {machine}` lists its settings")));
        };
        let Some(layer) = key.find(name).and_then(|preset| read_preset(self.owner, preset)) else {
            let error = Diagnostic::new(format!("the `{machine}` machine has no preset {}", quote(name)));
            return Err(self.with_presets_listed(error, key, name));
        };
        self.inherit(layer);
        Ok(())
    }

    /// Takes the preset `name`, or else the file of that name in `folder`.
    fn choose_preset_or_file(
        &mut self,
        key: &PresetKey,
        name: &str,
        folder: &Path,
        error: impl Fn(String) -> Diagnostic,
    ) -> Result<(), Diagnostics> {
        if let Some(layer) = key.find(name).and_then(|preset| read_preset(self.owner, preset)) {
            self.inherit(layer);
            return Ok(());
        }
        let path = folder.join(name);
        if !path.is_file() {
            let preset = if key.structure.is_some() { format!("preset {}", key.name) } else { "preset".to_owned() };
            let error = error(format!("{} is neither a {preset} nor a file", quote(name)));
            return Err(self.with_presets_listed(error, key, name).into());
        }
        self.inherit(read_layer(self.owner, &Text::read(&path)?, name)?);
        self.named_files.push(path);
        Ok(())
    }

    /// Adds help to the `error` of asking for the preset `name`, which the machine does not have.
    fn with_presets_listed(&self, error: Diagnostic, key: &PresetKey, name: &str) -> Diagnostic {
        let error = error.help(key.listing());
        match self.owner.others_that(|other| other.has_preset(name)) {
            Some(help) => error.help(help),
            None => error,
        }
    }

    fn inherit(&mut self, layer: Layer) {
        self.preset = Some(layer.name);
        self.structure = layer.structure;
        for (slot, value) in self.slots.iter_mut().zip(layer.values) {
            slot.inherited = value;
        }
    }
}

/// `None` for a preset with a mistake in it, which its machine's tests would find.
fn read_preset(owner: Owner, preset: &Preset) -> Option<Layer> {
    let read = || read_layer(owner, &Text::new(preset.name, preset.text), preset.name).ok();
    preset.read.get_or_init(read).clone()
}

/// Reads a preset, or a file in its place, and calls it `name`.
fn read_layer(owner: Owner, text: &Text, name: &str) -> Result<Layer, Diagnostics> {
    let mut values = Values::bare(owner);
    Reading::new(&mut values, text, Purpose::Preset).read(name)?;
    if let (Some(syntax), None) = (owner.schema.structure_syntax(), &values.structure) {
        return Err(Diagnostic::new(format!("{} has no `{}`", text.name(), syntax.marker)).into());
    }
    let given = values.slots.iter().map(|slot| slot.given).collect();
    Ok(Layer { name: printable(name), structure: values.structure, values: given })
}

/// Why a file is being read.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Purpose {
    /// It is the run's settings file.
    Settings,
    /// It is a preset, or in place of one. Nobody sees warnings here, so they are errors.
    Preset,
}

/// A settings file that is being read.
struct Reading<'a> {
    values: &'a mut Values,
    text: &'a Text,
    purpose: Purpose,
    /// The line that set each key, by its position in the table.
    key_lines: Vec<Option<u32>>,
    preset_line: Option<u32>,
    names_its_machine: bool,
    has_structure: bool,
    warnings: Warnings,
    errors: Diagnostics,
}

impl<'a> Reading<'a> {
    fn new(values: &'a mut Values, text: &'a Text, purpose: Purpose) -> Self {
        Self {
            key_lines: vec![None; values.slots.len()],
            values,
            text,
            purpose,
            preset_line: None,
            names_its_machine: false,
            has_structure: false,
            warnings: Warnings::default(),
            errors: Diagnostics::default(),
        }
    }

    /// Reads the file, and gives its warnings. A structure in it is called `name`.
    fn read(mut self, name: &str) -> Result<Vec<Diagnostic>, Diagnostics> {
        check_error_cells(self.text)?;
        match self.values.owner.schema.structure_syntax() {
            Some(syntax) => (syntax.read)(self.text, name, &mut self),
            None => self.plain_lines(),
        }
        if self.names_its_machine && self.has_structure {
            self.forget_defaults();
        }
        self.errors.sorted().or(self.warnings.into_vec())
    }

    /// A folder's own pipeline lists every key. Those that nobody has edited must not override another pipeline's.
    fn forget_defaults(&mut self) {
        for position in 0..self.key_lines.len() {
            if self.key_lines[position].is_some() && self.values.own(position) == self.values.entry(position).default {
                self.values.slots[position].given = None;
            }
        }
    }

    /// Reads lines of `key: value` or `key = value`.
    fn plain_lines(&mut self) {
        if let Err(error) = self.check_machine() {
            self.errors.push(error);
            return;
        }
        for (line, code) in self.text.statements() {
            match code.split_once([':', '=']) {
                Some((key, value)) => self.entry(line, key.trim_ascii(), value.trim_ascii()),
                None => self.errors.push(line.error(code, "expected `key: value` or `key = value`")),
            }
            if self.errors.is_full() {
                break;
            }
        }
    }

    /// Another machine's structure would give an error on nearly every line, and one is clearer.
    fn check_machine(&self) -> Result<(), Diagnostic> {
        let owner = self.values.owner;
        for other in (owner.all)() {
            let Some(PresetKey { name, structure: Some(syntax), .. }) = &other.schema.presets else { continue };
            if let Some((line, code)) =
                self.text.statements().find(|(_, code)| code.eq_ignore_ascii_case(syntax.marker))
            {
                let message = format!("this is a {name}'s file, and the machine is `{}`", owner.name);
                return Err(line.error(code, message).help(format!("use `--machine {}`", other.name)));
            }
        }
        Ok(())
    }

    fn take(&mut self, line: Line<'_>, typed: &str, value: &str) -> Result<(), Diagnostics> {
        match self.values.owner.schema.find(typed) {
            None if same_name(typed, MACHINE) => {
                self.names_its_machine = true;
                if let Err(doubt) = check_owner(line, value, self.values.owner) {
                    self.doubt(doubt)?;
                }
            }
            // Finding the nearest key takes too long to do for every line of a large file that is not settings at all.
            None if self.warnings.is_full() && self.purpose == Purpose::Settings => {}
            None => self.doubt(self.values.unknown(typed, |message| line.error(typed, message)))?,
            Some(Target::Preset(key)) => self.take_preset_name(key, line, typed, value)?,
            Some(target) => {
                for position in self.values.assign(target, value).map_err(|message| line.error(value, message))? {
                    self.values.slots[position].place = Some(Arc::new(line.error(line.code(), "")));
                    set_once(&mut self.key_lines[position], line, typed)?;
                }
                self.warnings.extend(dropped_value(self.values, target, line, value));
            }
        }
        Ok(line.check_semicolon()?)
    }

    /// Keeps `doubt` as a warning, if anybody will see it.
    fn doubt(&mut self, doubt: Diagnostic) -> Result<(), Diagnostic> {
        match self.purpose {
            Purpose::Preset => return Err(doubt),
            Purpose::Settings => self.warnings.push(doubt),
        }
        Ok(())
    }

    fn take_preset_name(
        &mut self,
        key: &PresetKey,
        line: Line<'_>,
        typed: &str,
        name: &str,
    ) -> Result<(), Diagnostics> {
        if self.purpose == Purpose::Preset {
            return Err(line.error(typed, format!("a {0}'s own file cannot name another {0}", key.name)).into());
        }
        set_once(&mut self.preset_line, line, typed)?;
        let folder = Path::new(self.text.name()).parent().unwrap_or(Path::new(""));
        self.values.choose_preset_or_file(key, name, folder, |message| line.error(name, message))
    }
}

/// Notes in `set_on` that `line` sets `key`, which no other line may have done.
fn set_once(set_on: &mut Option<u32>, line: Line<'_>, key: &str) -> Result<(), Diagnostic> {
    match set_on.replace(line.number) {
        Some(first) => Err(line.error(key, format!("{} is already set on line {first}", quote(key)))),
        None => Ok(()),
    }
}

impl Contents for Reading<'_> {
    fn knows(&self, typed: &str) -> bool {
        self.values.owner.schema.find(typed).is_some() || same_name(typed, MACHINE)
    }

    fn entry(&mut self, line: Line<'_>, key: &str, value: &str) {
        let taken = self.take(line, key, value);
        self.errors.keep(taken);
    }

    fn structure(&mut self, line: Line<'_>, structure: Arc<dyn Structure>) {
        if let Some(key) = &self.values.owner.schema.presets {
            self.errors.keep(set_once(&mut self.preset_line, line, key.name));
        }
        self.has_structure = true;
        let name = structure.name().to_owned();
        self.values.inherit(Layer { name, structure: Some(structure), values: vec![None; self.key_lines.len()] });
    }

    fn errors(&mut self) -> &mut Diagnostics {
        &mut self.errors
    }
}
