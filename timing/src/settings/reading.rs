//! Setting keys from what users write: one at a time, or a file of them.

use std::path::Path;
use std::sync::Arc;

use tandem_shared::text::{Line, nearest, plain, quote, same_name};
use tandem_shared::{Diagnostic, Diagnostics, Text};

use super::schema::{Contents, Layer, Owner, Preset, Structure, StructureKey, Target};
use super::values::Values;

const MOST_WARNINGS: usize = 20;
/// What may stand between the two values of a shorthand.
const SEPARATORS: [char; 3] = [',', ' ', '\t'];

impl Values {
    /// Every key at its default.
    pub(crate) fn new(owner: Owner) -> Self {
        let mut values = Self::bare(owner);
        if let Some(key) = &owner.schema.structure
            && let Some(layer) = read_preset(owner, key, key.default)
        {
            values.inherit(layer);
        }
        values
    }

    /// Sets the key `typed` to the value `text`.
    pub(crate) fn set(&mut self, typed: &str, text: &str) -> Result<(), Diagnostics> {
        let typed = plain(typed);
        match self.owner.schema.find(&typed) {
            Some(Target::Structure(key)) => self.choose_structure(key, text.trim(), Path::new(""), Diagnostic::new),
            Some(target) => match self.assign(target, plain(text).trim()) {
                Ok(_) => Ok(()),
                Err(message) => Err(Diagnostic::new(message).into()),
            },
            None => Err(self.unknown(&typed, Diagnostic::new).into()),
        }
    }

    /// Sets the keys in a settings file, and gives a warning for each that the machine does not have.
    pub(crate) fn read(&mut self, text: &Text) -> Result<Vec<Diagnostic>, Diagnostics> {
        let schema = self.owner.schema;
        let mut reading = Reading::new(self, text, Purpose::Settings);
        match &schema.structure {
            Some(key) => (key.read)(text, text.name(), &mut reading),
            None => reading.plain_lines(),
        }
        reading.finish()
    }

    /// Gives the positions of the keys that were set, or what is wrong with `text`.
    fn assign(&mut self, target: Target, text: &str) -> Result<Vec<usize>, String> {
        let parts = match (target, text.split_once(SEPARATORS)) {
            (Target::Pair { first, second }, Some((one, other))) => {
                vec![(first, one), (second, other.trim_start_matches(SEPARATORS))]
            }
            (Target::Pair { first: position, .. } | Target::Key(position), _) => vec![(position, text)],
            (Target::Structure(_), _) => Vec::new(),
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
        let Owner { name, isa, schema, all } = self.owner;
        let error = error(format!("the `{name}` machine has no setting {}", quote(typed)));
        if let Some(other) = all().iter().find(|other| other.isa == isa && other.schema.find(typed).is_some()) {
            return error.help(format!("`--machine {}` has it", other.name));
        }
        match nearest(typed, schema.names()) {
            Some(near) => error.suggest(Some(near)),
            None => error.help(format!("`tandem settings {name}` lists its settings")),
        }
    }

    /// Takes the preset `name`, or else the file of that name in `folder`.
    fn choose_structure(
        &mut self,
        key: &StructureKey,
        name: &str,
        folder: &Path,
        error: impl Fn(String) -> Diagnostic,
    ) -> Result<(), Diagnostics> {
        let preset = key.presets.iter().find(|preset| same_name(preset.name, name));
        if let Some(layer) = preset.and_then(|preset| read_preset(self.owner, key, preset)) {
            self.inherit(layer);
            return Ok(());
        }
        let path = folder.join(name);
        if !path.is_file() {
            let presets: Vec<&str> = key.presets.iter().map(|preset| preset.name).collect();
            let error = error(format!("{} is neither a preset {} nor a file", quote(name), key.name));
            return Err(error.help(format!("the presets are {}", presets.join(", "))).into());
        }
        self.inherit(read_layer(self.owner, key, &Text::read(&path)?, name)?);
        self.named_files.push(path);
        Ok(())
    }

    fn inherit(&mut self, layer: Layer) {
        self.structure = Some(layer.structure);
        for (slot, value) in self.slots.iter_mut().zip(layer.values) {
            slot.inherited = value;
        }
    }
}

/// `None` for a preset with a mistake in it, which its machine's tests would find.
fn read_preset(owner: Owner, key: &StructureKey, preset: &Preset) -> Option<Layer> {
    let read = || read_layer(owner, key, &Text::new(preset.name, preset.text), preset.name).ok();
    preset.read.get_or_init(read).clone()
}

/// Reads a file that must hold a structure, and calls that `name`.
fn read_layer(owner: Owner, key: &StructureKey, text: &Text, name: &str) -> Result<Layer, Diagnostics> {
    let mut values = Values::bare(owner);
    let mut reading = Reading::new(&mut values, text, Purpose::Structure);
    (key.read)(text, name, &mut reading);
    reading.finish()?;
    let Some(structure) = values.structure else {
        return Err(Diagnostic::new(format!("{} has no `{}`", text.name(), key.marker)).into());
    };
    Ok(Layer { structure, values: values.slots.iter().map(|slot| slot.given).collect() })
}

/// Why a file is being read.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Purpose {
    /// It is the run's settings file.
    Settings,
    /// The structure's key named it. Nobody sees warnings here, so they are errors.
    Structure,
}

/// A settings file that is being read.
struct Reading<'a> {
    values: &'a mut Values,
    text: &'a Text,
    purpose: Purpose,
    /// The line that set each key, by its position in the table.
    key_lines: Vec<Option<u32>>,
    structure_line: Option<u32>,
    warnings: Vec<Diagnostic>,
    errors: Diagnostics,
}

impl<'a> Reading<'a> {
    fn new(values: &'a mut Values, text: &'a Text, purpose: Purpose) -> Self {
        Self {
            key_lines: vec![None; values.slots.len()],
            values,
            text,
            purpose,
            structure_line: None,
            warnings: Vec::new(),
            errors: Diagnostics::default(),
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
            let Some(key) = &other.schema.structure else { continue };
            if let Some((line, code)) = self.text.statements().find(|(_, code)| code.eq_ignore_ascii_case(key.marker)) {
                let message = format!("this is a {}'s file, and the machine is `{}`", key.name, owner.name);
                return Err(line.error(code, message).help(format!("use `--machine {}`", other.name)));
            }
        }
        Ok(())
    }

    fn take(&mut self, line: Line<'_>, typed: &str, value: &str) -> Result<(), Diagnostics> {
        match self.values.owner.schema.find(typed) {
            None => self.take_unknown(line, typed)?,
            Some(Target::Structure(key)) => self.take_structure_name(key, line, typed, value)?,
            Some(target) => {
                for position in self.values.assign(target, value).map_err(|message| line.error(value, message))? {
                    self.values.slots[position].place = Some(Arc::new(line.error(line.code(), "")));
                    set_once(&mut self.key_lines[position], line, typed)?;
                }
            }
        }
        Ok(line.check_semicolon()?)
    }

    fn take_unknown(&mut self, line: Line<'_>, typed: &str) -> Result<(), Diagnostic> {
        let unknown = || self.values.unknown(typed, |message| line.error(typed, message));
        match self.purpose {
            Purpose::Structure => return Err(unknown()),
            Purpose::Settings if self.warnings.len() < MOST_WARNINGS => self.warnings.push(unknown().into_warning()),
            Purpose::Settings => {}
        }
        Ok(())
    }

    fn take_structure_name(
        &mut self,
        key: &StructureKey,
        line: Line<'_>,
        typed: &str,
        name: &str,
    ) -> Result<(), Diagnostics> {
        if self.purpose == Purpose::Structure {
            return Err(line.error(typed, format!("a {0}'s own file cannot name another {0}", key.name)).into());
        }
        set_once(&mut self.structure_line, line, typed)?;
        let folder = Path::new(self.text.name()).parent().unwrap_or(Path::new(""));
        self.values.choose_structure(key, name, folder, |message| line.error(name, message))
    }

    fn finish(self) -> Result<Vec<Diagnostic>, Diagnostics> {
        self.errors.sorted().or(self.warnings)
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
        self.values.owner.schema.find(typed).is_some()
    }

    fn entry(&mut self, line: Line<'_>, key: &str, value: &str) {
        let taken = self.take(line, key, value);
        self.errors.keep(taken);
    }

    fn structure(&mut self, line: Line<'_>, structure: Arc<dyn Structure>) {
        if let Some(key) = &self.values.owner.schema.structure {
            self.errors.keep(set_once(&mut self.structure_line, line, key.name));
        }
        self.values.inherit(Layer { structure, values: vec![None; self.key_lines.len()] });
    }

    fn errors(&mut self) -> &mut Diagnostics {
        &mut self.errors
    }
}
