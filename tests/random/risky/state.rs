//! A polymorphic value that hides state, and is used at two types. Its control uses it at one.

use super::pick;
use crate::choices::Choices;

/// A total expression with state that holds a list. In its parts, `@` stands for the type of that list's elements.
struct Hidden {
    declarations: String,
    expr: String,
    ty: String,
    /// Puts `%` in the state of the value `$`, and gives what was there.
    swap: String,
}

const SWAPPER: &str = "fn(x) { val old = s; s := x; old }";

/// The bodies of a function that lets `SWAPPER` out of the block of its `var`.
const ESCAPES: [&str; 6] = [
    "var s := []; (SWAPPER)",
    "var s := []; (fn(x) exchange(std/core/types/BYREF(s), x))",
    "var out := (fn(v) v); if True then { var s := []; out := (SWAPPER) }; out",
    "var out := (fn(v) v); lend(fn(g) out := g); out",
    "run(fn() { val out = ref(fn(v) v); if True then { var s := []; out.set(SWAPPER) }; out.swap(fn(v) v) })",
    "run(fn() ref([]).modify(fn(s) (SWAPPER)))",
];

const HELPERS: &str = "fun lend(put : ((list<a>) -> e list<a>) -> e2 ()) : e2 () { var s := []; put(SWAPPER) }
fun exchange(s : local-var<h,list<a>>, x : list<a>) : local<h> list<a> { val old = s; s := x; old }
";

fn source(choices: &mut Choices) -> Hidden {
    let (declarations, expr, ty, swap) = match choices.below(7) {
        0 | 1 => ("", "delay(fn() ref([]))", "delayed<st<global>,ref<global,list<@>>>", "$.force.swap(%)"),
        2 => (
            "import std/data/array\nfun exchange(a, x) { val old = a.pop.default([]); a.push(x); old }\n",
            "delay(fn() array/empty())",
            "delayed<st<global>,array<global,list<@>>>",
            "exchange($.force, %)",
        ),
        3 => (
            "import std/os/task\nfun exchange(l, x) { val old = l.get([], fn(_, _) True); l.put(x, fn(y, _) y); old }\n",
            "delay(fn() lvar([]))",
            "delayed<pure,lvar<list<@>>>",
            "exchange($.force, %)",
        ),
        4 => (
            "effect source { fun fresh() : ref<global,list<a>> }\n",
            "delay(fn() fresh())",
            "delayed<<source,st<global>>,ref<global,list<@>>>",
            "(handler { fun fresh() { ref([]) } })(fn() $.force).swap(%)",
        ),
        _ => {
            let make = format!("fun make() : ((list<a>) -> e list<a>) {{ {} }}\n", pick(choices, &ESCAPES));
            let declarations = (HELPERS.to_owned() + &make).replace("SWAPPER", SWAPPER);
            let [expr, ty, swap] = ["make()", "((list<@>) -> list<@>)", "($)(%)"].map(str::to_owned);
            return Hidden { declarations, expr, ty, swap };
        }
    };
    let [declarations, expr, ty, swap] = [declarations, expr, ty, swap].map(str::to_owned);
    Hidden { declarations, expr, ty, swap }
}

/// Puts one more layer around the state. In the parts of a layer, `EXPR` and `TYPE` are those of what it wraps, `N`
/// makes a name unique, and `VAR` is the type variable.
fn wrap(inner: Hidden, choices: &mut Choices, depth: usize) -> Hidden {
    let layers = [
        ("", "memo(EXPR)", "delayed<total,TYPE>", "$.force"),
        ("", "delay(fn() EXPR)", "delayed<total,TYPE>", "$.force"),
        ("", "once(fn() EXPR)", "(() -> TYPE)", "($)()"),
        ("", "Just(EXPR)", "maybe<TYPE>", "$.unjust"),
        ("", "(1, EXPR)", "(int, TYPE)", "$.snd"),
        ("", "[EXPR]", "list<TYPE>", "$.head.unjust"),
        ("struct holderN<VAR>(heldN : TYPE)\n", "HolderN(EXPR)", "holderN<VAR>", "$.heldN"),
        ("fun madeN() : TYPE { EXPR }\n", "madeN()", "TYPE", "$"),
        (
            "struct makerN(makeN : forall<VAR> () -> TYPE)\nval makersN = MakerN(fn() EXPR)\n",
            "(match makersN { MakerN(f) -> f() })",
            "TYPE",
            "$",
        ),
        (
            "type laterN<VAR> { ReadyN(it : TYPE); lazy PendingN -> ReadyN(EXPR) }\n",
            "PendingN",
            "laterN<VAR>",
            "(match $ { ReadyN(it) -> it })",
        ),
    ];
    let (declarations, expr, ty, unwrap) = layers[choices.below(layers.len())];
    let fill =
        |part: &str| part.replace('N', &depth.to_string()).replace("EXPR", &inner.expr).replace("TYPE", &inner.ty);
    let (expr, ty, swap) = (fill(expr), fill(ty), inner.swap.replace('$', &fill(unwrap)));
    Hidden { declarations: inner.declarations.clone() + &fill(declarations), expr, ty, swap }
}

pub fn program(choices: &mut Choices, is_control: bool) -> String {
    let mut hidden = source(choices);
    for depth in 0..choices.below(4) {
        hidden = wrap(hidden, choices, depth);
    }
    // The variable is a type, or an effect. Each has two instances, with a use that fails on a value of the other.
    let (variable, element, [first, second]) = match choices.below(3) {
        0 => (
            "e",
            "() -> e int",
            [
                ("ask", "fn() ask()", "(handler { fun ask() { 1 } })(fn() got.map(fn(f) f()).sum)"),
                ("total", "fn() 2", "got.map(fn(f) f()).sum"),
            ],
        ),
        _ => ("a", "a", [("int", "7", "got.sum"), ("string", "\"seven\"", "got.join(\" \")")]),
    };
    let (ty, expr) = (hidden.ty.replace('@', element).replace("VAR", variable), &hidden.expr);
    let instance = |argument: &str| {
        let element = if variable == "a" { argument.to_owned() } else { format!("() -> {argument} int") };
        (hidden.ty.replace('@', &element).replace("VAR", argument), element)
    };
    let use_at = |(argument, value, print): (&str, &str, &str)| {
        let ((ty, element), swap) = (instance(argument), hidden.swap.replace('$', "own"));
        let swap = swap.replace('%', &format!("[{value}]"));
        format!("  val own : {ty} = cell\n  val got : list<{element}> = {swap}\n  println({print})\n")
    };
    let uses = use_at(first) + &use_at(if is_control { first } else { second });
    // Only a top-level value may be polymorphic and still have one instance.
    let scheme = format!("forall<{variable}> {ty}");
    let local = if is_control { instance(first.0).0 } else { scheme.clone() };
    let program = match choices.below(5) {
        2 => format!("fun main()\n  fun local() {{ {expr} }}\n  val cell : {local} = local()\n{uses}"),
        0 => format!("fun main()\n  val cell : {local} = {expr}\n{uses}"),
        1 => format!("fun use(cell : {local})\n{uses}fun main()\n  use({expr})\n"),
        _ => format!("val cell : {scheme} = {expr}\nfun main()\n{uses}"),
    };
    let declarations = hidden.declarations.replace('@', element).replace("VAR", variable).replace("BYREF", "@byref");
    format!("{declarations}effect fun ask() : int\n{program}")
}
