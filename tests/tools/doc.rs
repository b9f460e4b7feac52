//! `tancho doc`.

use std::fs;

use crate::common::{Project, files};

const SHOP: &str = r#"
// Carts & <script>alert(1)</script>.
module shop

// Asks for a price.
pub effect prices
  // In cents, of one `item`.
  fun price(item : string) : int

// [Click](javascript:alert(2)) ![x](https://example.org/x.png) [docs](https://example.org/"x) <img src=x onerror=alert(3)>
pub struct cart(items : list<string>)

pub fun total(c : cart)
  c.items.map(price).sum

pub fun free(action)
  with fun price(_) 0
  action()

pub fun sample() : int
  with fun price(_) 5
  total(Cart(["tea"]))

pub fun (<+>)(x : cart, y : cart) Cart(x.items ++ y.items)

fun secret() 1
"#;

/// As much of a browser as the search uses.
const BROWSER: &str = r#"
const node = () => ({
  children: [], listeners: {}, value: "",
  addEventListener(kind, listener) { this.listeners[kind] = listener; },
  append(...children) { this.children.push(...children); },
  replaceChildren(...children) { this.children = children; },
});
const nodes = {};
const document = { ...node(), createElement: node, getElementById: (id) => (nodes[id] ??= node()) };
function type(text) {
  nodes.query.value = text;
  nodes.query.listeners.input();
  return nodes.results.hidden ? [] : nodes.results.children.map((item) => item.children[0]?.href ?? item.textContent);
}
"#;

fn documented() -> Project {
    let project = Project::new().with("tancho.toml", "version = 1\nname = \"shop\"\n").with("src/shop.kk", SHOP);
    assert_eq!(project.tancho(["doc"]).success(), ".tancho/doc/index.html\n");
    project
}

fn read(project: &Project, name: &str) -> String {
    fs::read_to_string(project.path().join(".tancho/doc").join(name)).unwrap()
}

#[test]
fn a_page_has_inferred_types_with_links_and_the_handlers_of_an_effect() {
    let page = read(&documented(), "module-shop.html");
    let link = |anchor: &str, text: &str| format!("<a href=\"module-shop.html#{anchor}\">{text}</a>");
    let (cart, prices) = (link("type-cart", "cart"), link("type-prices", "prices"));
    let parts = [
        format!(
            "total</a> : (c : {cart}) -&gt; {prices} <a href=\"module-std.core.types.html#type-int\">int</a></pre>"
        ),
        format!("Handlers: {}, {}</p>", link("value-free", "free"), link("value-sample", "sample")),
        "<p>In cents, of one <code>item</code>.</p>".to_owned(),
    ];
    parts.iter().for_each(|part| assert!(page.contains(part), "{part}\n{page}"));
    assert!(!page.contains("secret"));
}

#[test]
fn text_from_comments_stays_text() {
    let project = documented();
    for page in [read(&project, "module-shop.html"), read(&project, "index.html")] {
        assert!(page.contains("Carts &amp; &lt;script&gt;alert(1)"), "{page}");
        assert!(["<script>", "<img", "javascript:", "/\"x"].iter().all(|markup| !page.contains(markup)), "{page}");
    }
}

#[test]
fn every_link_of_the_librarys_site_leads_to_its_place() {
    let project = Project::new();
    project.tancho(["doc", "-o", ".tancho/doc"]).success();
    let pages = files(&project.path().join(".tancho/doc"), "html");
    assert!(pages.len() > 90 && read(&project, "module-std.core.exn.html").contains("#value-catch\">catch</a>"));
    for path in pages {
        let page = fs::read_to_string(&path).unwrap();
        let targets = page.split("<a href=\"").skip(1).filter_map(|rest| rest.split('"').next());
        for target in std::collections::BTreeSet::from_iter(targets.filter(|target| !target.starts_with("http"))) {
            let (file, id) = target.split_once('#').unwrap_or((target, "content"));
            assert!(read(&project, file).contains(&format!("id=\"{id}\"")), "{target} in {}", path.display());
        }
    }
}

#[test]
fn the_search_puts_whole_names_first() {
    let project = documented();
    let scripts = [BROWSER, &read(&project, "names.js"), &read(&project, "search.js")].concat();
    let runtime = rquickjs::Runtime::new().unwrap();
    rquickjs::Context::full(&runtime).unwrap().with(|context| {
        context.eval::<(), _>(scripts).unwrap();
        let typed = |text: &str| context.eval::<Vec<String>, _>(format!("type({text:?})")).unwrap();
        assert_eq!(typed(" PRICE"), ["module-shop.html#value-price", "module-shop.html#type-prices"]);
        assert_eq!(typed("<+>"), ["module-shop.html#value-_28_3c_2b_3e_29"]);
        assert_eq!(typed("shop/tot"), ["module-shop.html#value-total"]);
        assert_eq!(typed("foldl")[0], "module-std.core.list.html#value-foldl");
        assert_eq!((typed("secret"), typed("")), (vec!["No name has that.".to_owned()], vec![]));
    });
}

#[test]
fn a_folder_that_cannot_be_written_is_named() {
    let project = Project::of("pub val x = 1\n").with("site", "");
    assert!(project.tancho(["doc", "main.kk", "-o", "site"]).failure().starts_with("error: cannot write site:"));
}

#[test]
fn errors_are_reported_and_an_earlier_site_stays() {
    let project = documented().with("src/shop.kk", "fun f() 1 + True\n");
    assert!(project.tancho(["doc"]).failure().contains("src/shop.kk:1:"));
    assert!(read(&project, "module-shop.html").contains("total"));
}
