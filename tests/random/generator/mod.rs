//! Well-typed programs, rich in handlers. Every expression has type `int`.

mod carriers;
mod data;
mod functions;
mod handlers;
mod library;
mod parameterized;

use self::carriers::Variable;
use crate::choices::Choices;

const EDGES: [&str; 8] = [
    "4611686018427387903",
    "4611686018427387904",
    "(-4611686018427387904)",
    "(-4611686018427387905)",
    "9223372036854775807",
    "2147483648",
    "3037000500",
    "(-7)",
];
const EFFECTS: [&str; 8] = ["ask", "pick", "stop", "same", "level", "cell", "weigh", "exn"];
const LARGEST: usize = 70;
/// One program in this many is about data instead.
const ABOUT_DATA: usize = 6;
/// One program in this many may call C.
const CALLING_C: usize = 16;
/// The import of such a program, and what the interpreter has in its place.
pub const C_IMPORTS: (&str, &str) = ("import in-c\n", "import in-koka\n");

/// Each handler around a place, innermost last, with a number of its own.
type Row = Vec<(&'static str, usize)>;

/// A call, with `#` for each argument, that may stand wherever these effects have a handler.
type Function = (String, Vec<&'static str>);

/// What may be used at a place.
#[derive(Clone, Default)]
struct Scope {
    row: Row,
    values: Vec<String>,
    variables: Vec<Variable>,
    vectors: Vec<String>,
    /// A vector in a `var` or in a `val`.
    readable: Vec<String>,
    /// Calls of the operations of named handlers.
    instances: Vec<String>,
    functions: Vec<Function>,
    /// Calls that need just this row, so that later handlers must be masked.
    resumptions: Vec<(String, Row)>,
}

struct Generator<'a> {
    choices: &'a mut Choices,
    fuel: usize,
    names: usize,
    calls_c: bool,
}

pub fn program(choices: &mut Choices) -> String {
    if choices.below(ABOUT_DATA) == 1 {
        return data::program(choices);
    }
    // Most programs are small, which finds more in the same time.
    let fuel = 1 + choices.below(LARGEST) * choices.below(LARGEST) / LARGEST;
    let calls_c = choices.below(CALLING_C) == 1;
    let mut generator = Generator { choices, fuel, names: 0, calls_c };
    let mut scope = Scope { row: vec![("exn", 0)], ..Scope::default() };
    let mut text = format!("import prelude\nimport models\n{}", if calls_c { C_IMPORTS.0 } else { "" });
    for _ in 0..generator.choices.below(3) {
        let effects =
            EFFECTS.into_iter().filter(|effect| *effect == "exn" || generator.choices.below(4) == 3).collect();
        let left = std::mem::replace(&mut generator.fuel, fuel / 4);
        let (definition, function) = generator.function(&scope, effects);
        text += &format!("{}{definition}\n", generator.choices.pick(&["", "noinline "]).unwrap_or_default());
        scope.functions.push(function);
        generator.fuel = left;
    }
    let count = generator.choices.below(5);
    let body = generator.under_handlers(&scope, count);
    let start = if calls_c { "println(c-all())\n  " } else { "" };
    text + &format!("fun main()\n  {start}println(catch(fn() {body}, fn(e) {{ println(e.message); 0 }}))\n")
}

impl Scope {
    fn changed(&self, change: impl FnOnce(&mut Scope)) -> Scope {
        let mut scope = self.clone();
        change(&mut scope);
        scope
    }

    fn with(&self, value: &str) -> Scope {
        self.changed(|scope| scope.values.push(value.to_owned()))
    }

    fn with_variable(&self, variable: &Variable) -> Scope {
        self.changed(|scope| scope.variables.push(variable.clone()))
    }

    fn count(&self, effect: &str) -> usize {
        self.row.iter().filter(|(own, _)| *own == effect).count()
    }

    /// Without the handler of `effect` that has `skipped` others inside it.
    fn masked(&self, effect: &str, skipped: usize) -> Scope {
        let place = (0..self.row.len()).rev().filter(|index| self.row[*index].0 == effect).nth(skipped);
        self.changed(|scope| _ = place.map(|place| scope.row.remove(place)))
    }
}

impl Generator<'_> {
    fn name(&mut self, letter: &str) -> String {
        self.names += 1;
        format!("{letter}{}", self.names)
    }

    fn handled(&mut self, scope: &Scope, effect: &'static str) -> Scope {
        self.names += 1;
        scope.changed(|scope| scope.row.push((effect, self.names)))
    }

    /// Puts an expression in place of each `#`.
    fn fill(&mut self, template: &str, scope: &Scope) -> String {
        let mut parts = template.split('#');
        let first = parts.next().unwrap_or_default().to_owned();
        parts.fold(first, |text, part| text + &self.expr(scope) + part)
    }

    fn one_of(&mut self, templates: &[&str], scope: &Scope) -> String {
        let template = self.choices.pick(templates).unwrap_or_default();
        self.fill(template, scope)
    }

    fn leaf(&mut self, scope: &Scope) -> String {
        let found = match self.choices.below(8) {
            0 | 1 => None,
            2 => self.choices.pick(&EDGES).map(str::to_owned),
            3 | 4 => self.choices.pick(&scope.variables).map(|variable| variable.read()),
            _ => self.choices.pick(&scope.values),
        };
        found.unwrap_or_else(|| self.choices.below(6).to_string())
    }

    fn expr(&mut self, scope: &Scope) -> String {
        let choice = if self.fuel == 0 { 0 } else { self.choices.below(32) };
        self.fuel = self.fuel.saturating_sub(1);
        let found = match choice {
            1..=4 if self.calls_c => Some(self.c_call(scope)),
            0..=2 => None,
            3..=6 => Some(self.one_of(
                &[
                    "# + #",
                    "# - #",
                    "# + #",
                    "# * #",
                    "# / #",
                    "# % #",
                    "if # < # then # else #",
                    "if # == # || # > 2 then # else #",
                ],
                scope,
            )),
            7..=12 => self.operation(scope),
            13 | 14 => self.call(scope),
            15 | 16 => Some(self.under_handlers(scope, 1)),
            17 => self.mask(scope),
            18 | 19 => Some(self.binding(scope)),
            20..=22 => self.assignment(scope),
            23 => Some(self.fill("say(#)", scope)),
            24 => Some(self.hook(scope)),
            25 if self.choices.below(2) == 1 => Some(self.modelled_call(scope)),
            25 | 26 => Some(self.higher_order(scope)),
            27 => Some(self.local_function(scope)),
            29 | 30 => Some(self.looping(scope)),
            28 => Some(self.special_handler(scope)),
            _ => Some(self.one_of(
                &[
                    "wrapped(#, #)",
                    "scaled(#)",
                    "match [#, #] { [1, _] -> #; Cons(_, Cons(0)) -> #; _ -> # }",
                    "keep((#, #)).snd",
                ],
                scope,
            )),
        };
        found.map_or_else(|| self.leaf(scope), |text| format!("({text})"))
    }

    fn operation(&mut self, scope: &Scope) -> Option<String> {
        if !scope.instances.is_empty() && self.choices.below(3) == 0 {
            let call = self.choices.pick(&scope.instances)?;
            return Some(self.fill(&call, scope));
        }
        let templates: &[&str] = match self.choices.pick(&scope.row)?.0 {
            "ask" => &["ask(#)"],
            "pick" => &["if pick() then # else #"],
            "stop" => &["if # < 2 then stop(#) else #"],
            "same" => {
                let carrier = self.carrier();
                return Some(self.fill(&carrier.unwrap(&format!("same({})", carrier.wrap("#"))), scope));
            }
            "weigh" => &["of-float(weigh(to-float(#), to-long(#), to-pair(2)))"],
            "level" => &["level"],
            "cell" => &["get()", "{ put(#); get() }()"],
            _ => &["if # == 1 then throw(\"thrown\") else #"],
        };
        Some(self.one_of(templates, scope))
    }

    fn call(&mut self, scope: &Scope) -> Option<String> {
        if self.choices.below(2) == 0 {
            let (call, effects) = self.choices.pick(&scope.functions)?;
            return effects.iter().all(|effect| scope.count(effect) > 0).then(|| self.fill(&call, scope));
        }
        let (call, row) = self.choices.pick(&scope.resumptions)?;
        let extra = scope.row.strip_prefix(row.as_slice())?;
        let inner = self.fill(&call, &scope.changed(|scope| scope.row = row.clone()));
        Some(extra.iter().fold(inner, |inner, (effect, _)| format!("mask<{effect}>(fn() {inner})")))
    }

    fn mask(&mut self, scope: &Scope) -> Option<String> {
        let (effect, _) = self.choices.pick(&scope.row[1..])?;
        let is_behind = scope.count(effect) > 1 && effect != "exn" && self.choices.below(2) == 1;
        let template = format!("mask{}<{effect}>(fn() #)", if is_behind { " behind" } else { "" });
        Some(self.fill(&template, &scope.masked(effect, is_behind.into())))
    }

    fn binding(&mut self, scope: &Scope) -> String {
        let (name, value) = (self.name("x"), self.expr(scope));
        let (head, inner) = match (self.choices.below(6), self.choices.pick(&scope.vectors)) {
            (0, _) => {
                let carrier = self.carrier();
                (format!("val {name} = {}", carrier.wrap(&value)), scope.with(&carrier.unwrap(&name)))
            }
            (1, _) => {
                (format!("val {name} = {value}; if {name} == 2 then return {}", self.expr(scope)), scope.with(&name))
            }
            (2, Some(vector)) => {
                (format!("val {name} = {vector}"), scope.changed(|scope| scope.readable.push(name.clone())))
            }
            (2 | 3, _) => {
                let inner = scope.changed(|scope| {
                    [&mut scope.vectors, &mut scope.readable].into_iter().for_each(|list| list.push(name.clone()))
                });
                (format!("var {name} := vector({}, {value})", self.choices.pick(&[3, 40]).unwrap_or(3)), inner)
            }
            _ => {
                let variable = self.variable();
                (variable.declare(&value), scope.with_variable(&variable))
            }
        };
        self.fill(&format!("{{ {head}; # + # }}()"), &inner)
    }

    fn assignment(&mut self, scope: &Scope) -> Option<String> {
        let template = match self.choices.below(4) {
            0 => format!("{{ {0}[# % 3] := #; {0}[1] := {0}[0] + 1; # }}()", self.choices.pick(&scope.vectors)?),
            1 => format!("{}[# % 3]", self.choices.pick(&scope.readable)?),
            _ => {
                let variable = self.choices.pick(&scope.variables)?;
                format!("{{ {}; # }}()", variable.write(&format!("{} + #", variable.read())))
            }
        };
        Some(self.fill(&template, scope))
    }

    fn hook(&mut self, scope: &Scope) -> String {
        self.one_of(
            &[
                "finally(fn() say(#).ignore, fn() #)",
                "finally(fn() say(#).ignore, fn() # + #)",
                "initially(fn(n) say(n + #).ignore, fn() #)",
                "on-exit(fn() say(#).ignore, fn() #)",
            ],
            scope,
        )
    }

    /// The number in the variable may outgrow a word in any round.
    fn looping(&mut self, scope: &Scope) -> String {
        let (total, index) = (self.variable(), self.name("x"));
        let inside = scope.with(&index).with_variable(&total);
        let step =
            self.one_of(&["@ + #", "@ * #", "# - @", "@ * @ + #", "@ / #", "if @ < # then @ - 1 else #"], &inside);
        let (first, last) = (total.declare(&self.expr(scope)), total.read());
        let step = total.write(&format!("({})", step.replace('@', &last)));
        match self.choices.below(3) {
            0 => format!("{{ {first}; for(-1, 1, fn({index} : int) {step}); {last} }}()"),
            1 => format!("{{ {first}; [-1, 0].foreach(fn({index} : int) {step}); {last} }}()"),
            _ => format!(
                "{{ {first}; var {index} := -1; while({{ {index} < 2 }}, {{ {step}; {index} := {index} + 1 }}); {last} }}()"
            ),
        }
    }
}
