//! Programs that take lists and trees apart and rebuild them. Most variables are used once, so that cells can be reused, and
//! the rest are shared in the ways that must prevent that: by a second use, a closure, or a second resumption.

use crate::choices::Choices;

const DECLARATIONS: &str = r#"type tree
  Leaf
  Node(left : tree, key : int, right : tree)
effect ctl flip() : bool
noinline fun grown(n : int) : div tree
  if n <= 0 then Leaf else Node(grown(n - 1), n, grown(n - 2))
noinline fun weight(t : tree) : int
  match t
    Node(l, x, r) -> 2 * weight(l) + x + weight(r)
    Leaf -> 1
fun tree/show(t : tree) : string
  match t
    Node(l, x, r) -> "(" ++ tree/show(l) ++ x.show ++ tree/show(r) ++ ")"
    Leaf -> "."
"#;

#[derive(Clone, Copy, PartialEq)]
enum Ty {
    List,
    Tree,
    Int,
    Pair,
    Maybe,
    Thunk,
}

const TYPES: [Ty; 10] =
    [Ty::List, Ty::List, Ty::List, Ty::Tree, Ty::Tree, Ty::Tree, Ty::Int, Ty::Pair, Ty::Maybe, Ty::Thunk];

impl Ty {
    fn name(self) -> &'static str {
        match self {
            Ty::List => "list<int>",
            Ty::Tree => "tree",
            Ty::Int => "int",
            Ty::Pair => "(list<int>, tree)",
            Ty::Maybe => "maybe<list<int>>",
            Ty::Thunk => "(() -> div list<int>)",
        }
    }

    /// Each constructor's name and fields, those without fields first.
    fn constructors(self) -> &'static [(&'static str, &'static [Ty])] {
        match self {
            Ty::List => &[("Nil", &[]), ("Cons", &[Ty::Int, Ty::List])],
            Ty::Tree => &[("Leaf", &[]), ("Node", &[Ty::Tree, Ty::Int, Ty::Tree])],
            Ty::Pair => &[("", &[Ty::List, Ty::Tree])],
            Ty::Maybe => &[("Nothing", &[]), ("Just", &[Ty::List])],
            Ty::Int | Ty::Thunk => &[],
        }
    }
}

#[derive(Clone)]
struct Function {
    name: String,
    parameters: Vec<Ty>,
    result: Ty,
    flips: bool,
}

#[derive(Clone)]
struct Variable {
    name: String,
    ty: Ty,
    is_used: bool,
}

struct Generator<'a> {
    choices: &'a mut Choices,
    functions: Vec<Function>,
    variables: Vec<Variable>,
    names: usize,
    may_flip: bool,
}

pub(super) fn program(choices: &mut Choices) -> String {
    let mut generator = Generator { choices, functions: Vec::new(), variables: Vec::new(), names: 0, may_flip: false };
    let functions: String = (0..1 + generator.choices.below(4)).map(|_| generator.function()).collect();
    format!("{DECLARATIONS}{functions}{}", generator.main())
}

fn applied(name: &str, arguments: Vec<String>) -> String {
    if arguments.is_empty() { name.to_owned() } else { format!("{name}({})", arguments.join(", ")) }
}

impl Generator<'_> {
    fn ty(&mut self) -> Ty {
        TYPES[self.choices.below(TYPES.len())]
    }

    fn bind(&mut self, ty: Ty) -> String {
        self.names += 1;
        self.variables.push(Variable { name: format!("v{}", self.names), ty, is_used: false });
        format!("v{}", self.names)
    }

    /// Each call uses up some of the first parameter, so every program ends.
    fn function(&mut self) -> String {
        let (result, flips) = (self.ty(), self.choices.below(4) == 1);
        let parameters: Vec<Ty> = [result].into_iter().chain((0..self.choices.below(3)).map(|_| self.ty())).collect();
        let written: String = parameters.iter().map(|ty| format!(", {} : {}", self.bind(*ty), ty.name())).collect();
        let name = format!("f{}", self.functions.len());
        self.may_flip = flips;
        let last = self.branch(&[], result, 0).1;
        self.functions.push(Function { name: name.clone(), parameters, result, flips });
        let body = if self.choices.below(3) > 0 { self.matched(result, result, 3) } else { self.expr(result, 3) };
        self.variables.clear();
        let (mark, effect) = (["noinline ", ""][self.choices.below(2)], if flips { "<div,flip>" } else { "div" });
        let result = result.name();
        format!("{mark}fun {name}(fuel : int{written}) : {effect} {result}\n  if fuel <= 0 then {last} else {body}\n")
    }

    fn main(&mut self) -> String {
        self.may_flip = false;
        let mut text = "noinline fun run(fuel : int) : io ()\n".to_owned();
        for _ in 0..2 + self.choices.below(5) {
            let ty = self.ty();
            let value = self.call(ty, 2).unwrap_or_else(|| self.expr(ty, 2));
            text += &format!("  val {} : {} = {value}\n", self.bind(ty), ty.name());
        }
        for Variable { name, ty, is_used } in self.variables.clone() {
            if !is_used || self.choices.below(4) == 1 {
                text += &format!("  println({name}{}.show)\n", if ty == Ty::Thunk { "()" } else { "" });
            }
        }
        text + "fun main()\n  run(4)\n"
    }

    fn variable(&mut self, ty: Ty) -> Option<String> {
        let shares = ty == Ty::Int || self.choices.below(5) == 4;
        let fits = |index: &usize| self.variables[*index].ty == ty && (shares || !self.variables[*index].is_used);
        let candidates: Vec<usize> = (0..self.variables.len()).rev().filter(fits).collect();
        let variable = &mut self.variables[self.choices.pick(&candidates)?];
        variable.is_used = true;
        Some(variable.name.clone())
    }

    fn leaf(&mut self, ty: Ty) -> String {
        self.variable(ty).unwrap_or_else(|| match (ty, self.choices.below(4)) {
            (Ty::Int, number) => number.to_string(),
            (Ty::List, 0) => "(Nil : list<int>)".to_owned(),
            (Ty::List, 1) => "[7, 8]".to_owned(),
            (Ty::List, _) => "list(0, fuel)".to_owned(),
            (Ty::Tree, 0) => "Leaf".to_owned(),
            (Ty::Tree, _) => "grown(fuel)".to_owned(),
            (Ty::Maybe, 0) => "(Nothing : maybe<list<int>>)".to_owned(),
            _ => self.constructed(ty, 0),
        })
    }

    fn expr(&mut self, ty: Ty, depth: usize) -> String {
        let Some(inner) = depth.checked_sub(1) else { return self.leaf(ty) };
        match self.choices.below(12) {
            0 => self.leaf(ty),
            1..=3 => self.constructed(ty, inner),
            4..=6 => self.call(ty, inner).unwrap_or_else(|| self.library(ty, inner)),
            7 => self.library(ty, inner),
            8 | 9 => {
                let other = self.ty();
                self.matched(other, ty, depth)
            }
            10 => {
                let other = self.ty();
                let value = self.expr(other, inner);
                let name = self.bind(other);
                let body = self.expr(ty, depth);
                self.variables.pop();
                format!("(val {name} : {} = {value} in {body})", other.name())
            }
            _ => {
                let test =
                    if self.may_flip { "flip()".to_owned() } else { format!("{} % 2 == 0", self.expr(Ty::Int, 1)) };
                let [yes, no] = self.branches(&[&[], &[]], ty, inner).map(|(_, body)| body);
                format!("(if {test} then {yes} else {no})")
            }
        }
    }

    /// The names of the fields, and the body. It leaves the variables as they were.
    fn branch(&mut self, fields: &[Ty], ty: Ty, depth: usize) -> (Vec<String>, String) {
        let before = self.variables.clone();
        let names = fields.iter().map(|field| self.bind(*field)).collect();
        let body = self.expr(ty, depth);
        self.variables = before;
        (names, body)
    }

    fn branches(&mut self, fields: &[&[Ty]; 2], ty: Ty, depth: usize) -> [(Vec<String>, String); 2] {
        fields.map(|fields| self.branch(fields, ty, depth))
    }

    fn matched(&mut self, scrutinee: Ty, ty: Ty, depth: usize) -> String {
        let scrutinee = if scrutinee.constructors().is_empty() { Ty::List } else { scrutinee };
        let value = self.leaf(scrutinee);
        let arms = scrutinee.constructors().iter().map(|(constructor, fields)| {
            let (names, body) = self.branch(fields, ty, if fields.is_empty() { depth / 2 } else { depth - 1 });
            format!("{} -> {body}", applied(constructor, names))
        });
        format!("(match {value} {{ {} }})", arms.collect::<Vec<String>>().join("; "))
    }

    fn constructed(&mut self, ty: Ty, depth: usize) -> String {
        match ty.constructors().last() {
            Some((name, fields)) => applied(name, fields.iter().map(|field| self.expr(*field, depth)).collect()),
            None if ty == Ty::Int => format!("({} + {})", self.expr(ty, depth), self.leaf(ty)),
            None => format!("(fn() {})", self.flipping(false, Ty::List, depth)),
        }
    }

    fn flipping(&mut self, may_flip: bool, ty: Ty, depth: usize) -> String {
        let outer = std::mem::replace(&mut self.may_flip, may_flip);
        let text = self.expr(ty, depth);
        self.may_flip = outer;
        text
    }

    fn call(&mut self, ty: Ty, depth: usize) -> Option<String> {
        let fits = |function: &&Function| function.result == ty && (self.may_flip || !function.flips);
        let candidates: Vec<Function> = self.functions.iter().rev().filter(fits).cloned().collect();
        let Function { name, parameters, .. } = self.choices.pick(&candidates)?;
        let arguments = parameters.iter().map(|parameter| self.expr(*parameter, depth));
        Some(applied(&name, ["fuel - 1".to_owned()].into_iter().chain(arguments).collect()))
    }

    fn library(&mut self, ty: Ty, depth: usize) -> String {
        match (ty, self.choices.below(8)) {
            (Ty::Int, 0..=3) => format!("{}.length", self.expr(Ty::List, depth)),
            (Ty::Int, _) => format!("weight({})", self.expr(Ty::Tree, depth)),
            (Ty::List, 0) => format!("{}.reverse", self.expr(ty, depth)),
            (Ty::List, 1) => format!("{}.map(fn(x : int) x + 1)", self.expr(ty, depth)),
            (Ty::List, 2) => format!("{}.filter(fn(x : int) x != 1)", self.expr(ty, depth)),
            (Ty::List, 3) => format!("({} ++ {})", self.expr(ty, depth), self.expr(ty, depth)),
            (Ty::List, 4) => format!("{}.drop(1)", self.expr(ty, depth)),
            (Ty::List, 5) => format!("{}()", self.leaf(Ty::Thunk)),
            (Ty::List, _) if !self.may_flip => {
                let action = self.flipping(true, ty, depth + 1);
                format!("(handle(fn() {action}) {{ ctl flip() {{ list/append(resume(True), resume(False)) }} }})")
            }
            _ => self.constructed(ty, depth),
        }
    }
}
