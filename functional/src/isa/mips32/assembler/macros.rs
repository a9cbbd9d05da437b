//! MARS's macros, and the names that `.eqv` replaces.

use std::collections::{HashMap, HashSet};
use std::rc::Rc;

use tandem_shared::Diagnostic;

use super::statement::Statement;
use crate::standard::Token;

/// A few short definitions can multiply, so all that they make is counted.
const MOST_TOKENS_MADE: usize = 1 << 22;
/// A long token counts again for each so many bytes.
const BYTES_OF_A_TOKEN: usize = 16;
pub(super) const DEEPEST: usize = 64;

#[derive(Debug)]
pub(super) struct Macro {
    pub(super) name: Token,
    /// The position of each, by its name.
    parameters: HashMap<String, usize>,
    pub(super) body: Vec<Vec<Token>>,
    /// The labels that it defines, of which each use has its own.
    labels: HashSet<String>,
}

/// The tokens of a list of parameters or arguments, in which brackets and commas are only for show.
pub(super) fn listed(tokens: &[Token]) -> impl Iterator<Item = &Token> {
    tokens.iter().filter(|token| !['(', ')', ','].iter().any(|&mark| token.is_mark(mark)))
}

impl Macro {
    /// An empty macro, from what follows the token `.macro`.
    pub(super) fn begin(directive: &Token, heading: &[Token]) -> Result<Self, Diagnostic> {
        let mut heading = listed(heading);
        let name = heading.next().ok_or_else(|| directive.error_after("expected the macro's name"))?;
        if !name.is_name() {
            return Err(name.unexpected("the macro's name"));
        }
        let mut parameters = HashMap::new();
        for parameter in heading {
            if !parameter.text().starts_with(['%', '$']) || parameter.text().len() < 2 {
                return Err(parameter.unexpected("a parameter, such as `%value`"));
            }
            if parameters.insert(parameter.text().to_owned(), parameters.len()).is_some() {
                return Err(parameter.error(format!("{} is already a parameter", parameter.quoted())));
            }
        }
        Ok(Self { name: name.clone(), parameters, body: Vec::new(), labels: HashSet::new() })
    }

    pub(super) fn add(&mut self, statement: Vec<Token>) {
        self.labels.extend(Statement::of(&statement).labels().map(|label| label.text().to_owned()));
        self.body.push(statement);
    }

    /// `statement` of its body, with `arguments` for its parameters and its labels in `scope`.
    fn instance(&self, statement: &[Token], arguments: &[&Token], scope: u32) -> Result<Vec<Token>, Diagnostic> {
        let replace = |token: &Token| match self.parameters.get(token.text()) {
            Some(&position) => Ok(arguments[position].clone()),
            None if token.is_name() && token.text().starts_with('%') => {
                Err(token.error(format!("{} is no parameter of {}", token.quoted(), self.name.quoted())))
            }
            None if self.labels.contains(token.text()) => Ok(token.in_scope(scope)),
            None => Ok(token.clone()),
        };
        statement.iter().map(replace).collect()
    }
}

/// All that a program has defined so far.
#[derive(Debug, Default)]
pub(super) struct Definitions {
    /// By name. One name may have a macro for each number of arguments.
    macros: HashMap<String, Vec<Rc<Macro>>>,
    equivalents: HashMap<String, Rc<[Token]>>,
    tokens_made: usize,
}

impl Definitions {
    /// A later macro takes the place of one with the same name and as many parameters.
    pub(super) fn add_macro(&mut self, new: Macro) {
        let namesakes = self.macros.entry(new.name.text().to_owned()).or_default();
        namesakes.retain(|old| old.parameters.len() != new.parameters.len());
        namesakes.push(Rc::new(new));
    }

    /// How many arguments the macros called `name` take.
    pub(super) fn arities(&self, name: &Token) -> Vec<usize> {
        self.macros.get(name.text()).into_iter().flatten().map(|it| it.parameters.len()).collect()
    }

    pub(super) fn find_macro(&self, name: &Token, arguments: usize) -> Option<Rc<Macro>> {
        self.macros.get(name.text())?.iter().find(|it| it.parameters.len() == arguments).cloned()
    }

    /// Takes what follows the token `.eqv`.
    pub(super) fn add_equivalent(&mut self, directive: &Token, tokens: &[Token]) -> Result<(), Diagnostic> {
        let (name, rest) = tokens.split_first().ok_or_else(|| directive.error_after("expected a name"))?;
        let meaning = &rest[rest.iter().take_while(|token| token.is_mark(',')).count()..];
        if !name.is_name() {
            return Err(name.unexpected("a name"));
        }
        if meaning.is_empty() {
            return Err(name.error_after(format!("expected what {} stands for", name.quoted())));
        }
        let known = self.equivalents.entry(name.text().to_owned()).or_insert_with(|| meaning.into());
        if !known.iter().map(Token::text).eq(meaning.iter().map(Token::text)) {
            let error = name.error(format!("{} already stands for something else", name.quoted()));
            return Err(error.note(known[0].error("that is given here")));
        }
        Ok(())
    }

    pub(super) fn has_equivalent(&self, token: &Token) -> bool {
        token.is_name() && self.equivalents.contains_key(token.text())
    }

    /// `statement` of the macro `used`, for one use. A name may have got its `.eqv` since the macro was defined.
    pub(super) fn instance(
        &mut self,
        used: &Macro,
        statement: &[Token],
        arguments: &[&Token],
        scope: u32,
    ) -> Result<Vec<Token>, Diagnostic> {
        let tokens = used.instance(statement, arguments, scope)?;
        self.count(&tokens, &statement[0])?;
        self.substitute(&tokens)
    }

    /// `tokens`, with each name that `.eqv` has defined replaced.
    pub(super) fn substitute(&mut self, tokens: &[Token]) -> Result<Vec<Token>, Diagnostic> {
        let mut result = Vec::with_capacity(tokens.len());
        self.substitute_into(tokens, 0, &mut result)?;
        Ok(result)
    }

    fn substitute_into(&mut self, tokens: &[Token], depth: usize, result: &mut Vec<Token>) -> Result<(), Diagnostic> {
        for token in tokens {
            let Some(meaning) = self.equivalents.get(token.text()).filter(|_| token.is_name()).cloned() else {
                result.push(token.clone());
                continue;
            };
            if depth == DEEPEST {
                let message =
                    format!("{} stands for itself, or is over the limit of {DEEPEST} names deep", token.quoted());
                return Err(token.error(message));
            }
            self.count(&meaning, token)?;
            self.substitute_into(&meaning, depth + 1, result)?;
        }
        Ok(())
    }

    /// Counts `tokens`, which the one `at` has led to.
    fn count(&mut self, tokens: &[Token], at: &Token) -> Result<(), Diagnostic> {
        self.tokens_made += tokens.iter().map(|token| 1 + token.text().len() / BYTES_OF_A_TOKEN).sum::<usize>();
        if self.is_over_limit() {
            return Err(at.error("macros and `.eqv` are over the limit of 2^22 words and marks made"));
        }
        Ok(())
    }

    pub(super) fn is_over_limit(&self) -> bool {
        self.tokens_made > MOST_TOKENS_MADE
    }
}
