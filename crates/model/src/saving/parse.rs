//! Parses a rule's text into its steps, by recursive descent. The formula crates bind a minus sign
//! tighter than a power, or cannot say where a fault is.

use super::RuleError;
use super::formula::{Binary, Formula, Input, Node, Unary};
use crate::{OwnName, Parameter};

const LONGEST: usize = 1_000;
const DEEPEST: usize = 40;
/// Signs, powers and conditions make the parser recurse too. This allows several at each level of
/// brackets, and still cannot overflow the stack.
const DEEPEST_RECURSION: usize = 8 * DEEPEST;
/// A message shows this many characters to either side of a fault.
const SHOWN: usize = 36;
/// Whole powers up to this are multiplied out.
const MOST_FACTORS: f64 = 8.0;
const FUNCTIONS: [(&str, Function); 9] = [
    ("exp", Function::Of(Unary::Exp)),
    ("ln", Function::Of(Unary::Ln)),
    ("log", Function::Of(Unary::Ln)),
    ("sqrt", Function::Of(Unary::Sqrt)),
    ("tanh", Function::Of(Unary::Tanh)),
    ("abs", Function::Of(Unary::Abs)),
    ("min", Function::Among(Binary::Min)),
    ("max", Function::Among(Binary::Max)),
    ("if", Function::If),
];

#[derive(Clone, Copy)]
enum Function {
    Of(Unary),
    Among(Binary),
    If,
}

/// The index of the step that holds the value of what was parsed.
type Parsed = Result<usize, RuleError>;

struct Parser<'a> {
    text: &'a str,
    at: usize,
    depth: usize,
    /// The number of brackets that are open.
    brackets: usize,
    inputs: Vec<(String, Input)>,
    formula: Formula,
}

fn models_inputs() -> impl Iterator<Item = (String, Input)> {
    let derived = [("k", Input::K), ("d", Input::D), ("eta", Input::Eta)]
        .map(|(name, input)| (name.to_owned(), input));
    derived
        .into_iter()
        .chain(Parameter::ALL.map(|parameter| (parameter.to_string(), Input::Paper(parameter))))
}

fn is_in_a_name(c: char) -> bool {
    c.is_alphanumeric() || c == '_'
}

pub(crate) fn is_name(text: &str) -> bool {
    text.starts_with(char::is_alphabetic) && text.chars().all(is_in_a_name)
}

/// Returns whether the model or a function already has this name.
pub(crate) fn is_taken(name: &str) -> bool {
    models_inputs().any(|known| known.0 == name) || FUNCTIONS.iter().any(|known| known.0 == name)
}

/// Parses `text`, in which the rule's `own` parameters may appear beside the model's.
pub(crate) fn formula(
    text: &str,
    own: impl Iterator<Item = OwnName>,
) -> Result<Formula, RuleError> {
    let length = text.chars().count();
    if length > LONGEST {
        return Err(RuleError(format!(
            "saving.rule has {length} characters, but the limit is {LONGEST}; shorten it"
        )));
    }
    let own = own
        .enumerate()
        .map(|(index, name)| (name.into(), Input::Own(index)));
    // The first of a name counts, so a rule's own parameter named s or dk keeps its meaning.
    let saving_inputs = [("s".to_owned(), Input::S), ("dk".to_owned(), Input::Dk)];
    let inputs = models_inputs().chain(own).chain(saving_inputs).collect();
    let mut parser = Parser {
        text,
        at: 0,
        depth: 0,
        brackets: 0,
        inputs,
        formula: Formula::default(),
    };
    parser.choice()?;
    match parser.rest().chars().next() {
        None => Ok(parser.formula),
        Some(')') => Err(parser.fault("this bracket closes nothing; remove it")),
        Some(_) => Err(parser.expected_here("an operator such as + or *")),
    }
}

impl<'a> Parser<'a> {
    /// Parses `test ? x : y`, or anything that binds tighter.
    fn choice(&mut self) -> Parsed {
        let test = self.comparison()?;
        if !self.consume("?") {
            return Ok(test);
        }
        let x = self.nested(Self::choice)?;
        self.expect(":")?;
        let y = self.nested(Self::choice)?;
        Ok(self.formula.add(Node::If(test, x, y)))
    }

    fn comparison(&mut self) -> Parsed {
        let left = self.sum()?;
        let Some(sign) = ["<=", ">=", "<", ">"]
            .into_iter()
            .find(|sign| self.consume(sign))
        else {
            return Ok(left);
        };
        let right = self.sum()?;
        let test = if sign.ends_with('=') {
            Binary::AtMost
        } else {
            Binary::Below
        };
        if self.rest().starts_with(['<', '>']) {
            return Err(self
                .fault("comparisons cannot be chained; multiply them, as in (0.9 < k)*(k < 1.1)"));
        }
        Ok(if sign.starts_with('<') {
            self.binary(test, left, right)
        } else {
            self.binary(test, right, left)
        })
    }

    fn sum(&mut self) -> Parsed {
        let mut sum = self.product()?;
        while let Some((_, function)) = [("+", Binary::Add), ("-", Binary::Subtract)]
            .into_iter()
            .find(|sign| self.consume(sign.0))
        {
            let term = self.product()?;
            sum = self.binary(function, sum, term);
        }
        Ok(sum)
    }

    fn product(&mut self) -> Parsed {
        let mut product = self.signed()?;
        while let Some(sign) = ["*", "/"].into_iter().find(|sign| self.consume(sign)) {
            let factor = self.signed()?;
            product = if sign == "*" {
                self.binary(Binary::Multiply, product, factor)
            } else if self.formula.varies[product] && !self.formula.varies[factor] {
                // One division then serves every step of a simulation.
                let inverse = self.formula.add(Node::Unary(Unary::Invert, factor));
                self.binary(Binary::Multiply, product, inverse)
            } else {
                self.binary(Binary::Divide, product, factor)
            };
        }
        Ok(product)
    }

    /// Parses a signed power. A sign applies to the whole power, and an exponent may have a sign
    /// and a power of its own.
    fn signed(&mut self) -> Parsed {
        if self.consume("+") {
            return self.nested(Self::signed);
        }
        if self.consume("-") {
            let operand = self.nested(Self::signed)?;
            return Ok(self.formula.add(Node::Unary(Unary::Negate, operand)));
        }
        let base = self.operand()?;
        if !(self.consume("^") || self.consume("**")) {
            return Ok(base);
        }
        let exponent = self.nested(Self::signed)?;
        Ok(match self.formula.nodes[exponent] {
            Node::Number(count)
                if count.fract() == 0.0 && (2.0..=MOST_FACTORS).contains(&count) =>
            {
                (1..count as usize)
                    .fold(base, |power, _| self.binary(Binary::Multiply, power, base))
            }
            _ => self.binary(Binary::Power, base, exponent),
        })
    }

    fn operand(&mut self) -> Parsed {
        if self.consume("(") {
            let inside = self.in_brackets()?;
            return self.expect(")").map(|()| inside);
        }
        match self.rest().chars().next() {
            Some('0'..='9' | '.') => self.number(),
            Some(letter) if letter.is_alphabetic() => self.named(),
            _ => Err(self.expected_here("a number, a name or an opening bracket")),
        }
    }

    fn number(&mut self) -> Parsed {
        let rest = self.rest();
        let mut end = rest
            .find(|c: char| !c.is_ascii_digit() && c != '.')
            .unwrap_or(rest.len());
        if let Some(after) = rest[end..].strip_prefix(['e', 'E']) {
            let digits = after.strip_prefix(['+', '-']).unwrap_or(after);
            let count = digits
                .find(|c: char| !c.is_ascii_digit())
                .unwrap_or(digits.len());
            end = if count > 0 {
                rest.len() - digits.len() + count
            } else {
                end
            };
        }
        let Some(number) = rest[..end]
            .parse()
            .ok()
            .filter(|number: &f64| number.is_finite())
        else {
            return Err(self.fault("this is no finite number; write one like 0.25 or 1e-3"));
        };
        self.at += end;
        Ok(self.formula.add(Node::Number(number)))
    }

    fn named(&mut self) -> Parsed {
        let rest = self.rest();
        let (name, after) =
            rest.split_at(rest.find(|c: char| !is_in_a_name(c)).unwrap_or(rest.len()));
        if let Some(&(_, input)) = self.inputs.iter().find(|known| known.0 == name) {
            self.at += name.len();
            return Ok(self.formula.add(Node::Input(input)));
        }
        let Some(&(_, function)) = FUNCTIONS.iter().find(|known| known.0 == name) else {
            return Err(self.unknown(name, after.trim_start().starts_with('(')));
        };
        let start = self.at;
        self.at += name.len();
        self.expect("(")?;
        let mut arguments = vec![self.in_brackets()?];
        while self.consume(",") {
            arguments.push(self.in_brackets()?);
        }
        self.expect(")")?;
        let needs = match (function, &arguments[..]) {
            (Function::Of(function), &[x]) => {
                return Ok(self.formula.add(Node::Unary(function, x)));
            }
            (Function::If, &[test, x, y]) => return Ok(self.formula.add(Node::If(test, x, y))),
            (Function::Among(function), &[first, _, ..]) => {
                return Ok(arguments[1..]
                    .iter()
                    .fold(first, |best, &next| self.binary(function, best, next)));
            }
            (Function::Of(_), _) => "one argument; a decimal mark is a point",
            (Function::Among(_), _) => "two or more arguments",
            (Function::If, _) => "three arguments, as in if(k < 1, below, above)",
        };
        self.at = start;
        Err(self.fault(&format!("{name} takes {needs}")))
    }

    fn unknown(&self, name: &str, is_called: bool) -> RuleError {
        let symbols = Parameter::ALL.map(|parameter| (parameter.symbol(), parameter.to_string()));
        let spelled = symbols
            .into_iter()
            .find(|known| known.0 == name)
            .map_or(name.to_lowercase(), |known| known.1);
        let mut known: Vec<&str> = self.inputs.iter().map(|known| known.0.as_str()).collect();
        let functions = FUNCTIONS.map(|known| known.0);
        if is_called {
            known.clear();
        }
        known.extend(functions);
        let likeness = |known: &str| {
            strsim::jaro_winkler(&spelled, known)
                + strsim::normalized_damerau_levenshtein(&spelled, known)
        };
        let nearest = known
            .into_iter()
            .rev()
            .max_by(|left, right| likeness(left).total_cmp(&likeness(right)));
        let otherwise = if is_called {
            format!("The functions are {}", functions.join(", "))
        } else {
            "If it is a parameter of the rule, give it a value in saving.parameters".to_owned()
        };
        let shown: String = name.chars().take(SHOWN).collect();
        self.fault(&format!(
            "unknown name {shown}; did you mean {}? {otherwise}",
            nearest.unwrap_or_default()
        ))
    }

    /// Parses what follows an opening bracket, or a comma within one.
    fn in_brackets(&mut self) -> Parsed {
        if self.brackets == DEEPEST {
            return Err(self.fault(&format!(
                "the nesting passes the limit of {DEEPEST} levels; simplify the rule"
            )));
        }
        self.brackets += 1;
        let parsed = self.nested(Self::choice);
        self.brackets -= 1;
        parsed
    }

    /// Runs `read` one level deeper, and refuses nesting that could overflow the stack.
    fn nested(&mut self, read: fn(&mut Self) -> Parsed) -> Parsed {
        if self.depth == DEEPEST_RECURSION {
            return Err(self.fault(
                "the nesting of signs, powers and conditions is too deep; simplify the rule",
            ));
        }
        self.depth += 1;
        let parsed = read(self);
        self.depth -= 1;
        parsed
    }

    fn binary(&mut self, function: Binary, x: usize, y: usize) -> usize {
        self.formula.add(Node::Binary(function, x, y))
    }

    /// Skips white space, and returns the text that remains.
    fn rest(&mut self) -> &'a str {
        let rest = self.text[self.at..].trim_start();
        self.at = self.text.len() - rest.len();
        rest
    }

    /// Consumes `sign` if it comes next, and returns whether it did.
    fn consume(&mut self, sign: &str) -> bool {
        let is_next = self.rest().starts_with(sign);
        self.at += if is_next { sign.len() } else { 0 };
        is_next
    }

    fn expect(&mut self, sign: &str) -> Result<(), RuleError> {
        if self.consume(sign) {
            Ok(())
        } else {
            Err(self.expected_here(&format!("\"{sign}\"")))
        }
    }

    fn expected_here(&mut self, what: &str) -> RuleError {
        let found = self
            .rest()
            .chars()
            .next()
            .map_or("the rule ends".to_owned(), |next| {
                format!("there is {next:?}")
            });
        self.fault(&format!("{what} is needed here, but {found}"))
    }

    /// Builds an error that shows the text around the current position, with a caret beneath it.
    fn fault(&self, cause: &str) -> RuleError {
        let index = self.text[..self.at].chars().count();
        let skipped = index.saturating_sub(SHOWN);
        let printable = |c: char| if c.is_control() { ' ' } else { c };
        let shown: String = self
            .text
            .chars()
            .skip(skipped)
            .take(2 * SHOWN)
            .map(printable)
            .collect();
        let margin = " ".repeat(index - skipped);
        RuleError(format!(
            "saving.rule, at character {}: {cause}\n  {shown}\n  {margin}^",
            index + 1
        ))
    }
}
