//! The page of `explain --html`, in headless Chromium.

use crate::explain::HOSTILE;
use crate::support::{Browser, Sandbox};

/// Writes the page of `source`, and gives its address.
fn page(sandbox: &Sandbox, name: &str, source: &str, options: &[&str]) -> String {
    sandbox.write("lesson.scm", source);
    sandbox.brack(&[&["explain", "lesson.scm", "--html", name], options].concat()).success();
    let page: String = sandbox.read(name);
    assert!(page.contains("default-src 'none'") && !page.contains("http:") && !page.contains("https:"));
    format!("file://{}", sandbox.path(name).display())
}

/// At 1280 by 720 all is on one screen. On a phone the page scrolls, and the controls stay.
pub fn assert_fits(browser: &mut Browser) {
    let controls: &str = "testing.inSight('#stepper button, #slider, #styles button, #words')";
    let is_narrow_enough: &str = "document.documentElement.scrollWidth <= innerWidth";
    for condition in [controls, is_narrow_enough, "testing.inSight('#legend > span, #views button')"] {
        assert_eq!(browser.value(condition), true, "{condition}");
    }
    browser.resize(360, 560);
    for place in [0, 10_000] {
        browser.value(&format!("scrollTo(0, {place})"));
        assert_eq!(browser.value(&format!("{controls} && {is_narrow_enough} && scrollY > 0 === {place} > 0")), true);
    }
    assert_eq!(browser.value("testing.inSight('#legend > span')"), true);
    browser.resize(1280, 720);
}

#[test]
fn the_code_is_pointed_at_derived_and_reduced() {
    let sandbox = Sandbox::new();
    let addresses = [("free.html", "(+ 1 (f 2) (g \"é\" 3))"), ("hostile.html", HOSTILE)];
    let [free, hostile] = addresses.map(|(name, source)| page(&sandbox, name, source, &[]));
    let Some(mut browser) = Browser::start() else { return };
    browser.open(&free);
    assert_eq!(browser.text("#styles [aria-pressed=true]"), "one-pass");
    assert_eq!(browser.texts("#source .warning"), ["f", "g"]);
    assert!(browser.text("#ending").contains("free variable"));
    browser.hover("#source", "2");
    assert_eq!(browser.text("#translation .lit"), "2");
    browser.hover("#translation", "3");
    assert_eq!(browser.text("#source .lit"), "3");
    browser.hover("#translation", "lambda");
    assert_eq!(browser.text("#source .lit"), "(f 2)");
    browser.click("plotkin");
    assert!(!browser.text("#translation .redex").is_empty());
    browser.press("ArrowDown ArrowDown ArrowDown ArrowDown");
    assert_eq!(browser.text("#source .lit"), "(f 2)");
    browser.press("ArrowUp");
    assert_eq!(browser.text("#source .lit"), "1");
    browser.press("Escape");
    assert_eq!(browser.text("main .lit"), "");

    browser.press("b ]");
    assert!(browser.text("#title").starts_with("Contraction 1 of "));
    browser.press("3 d ]");
    assert!(browser.text("#title").starts_with("1. primitive: "));
    assert_eq!(browser.text("#translation .next"), "⟦(f 2)⟧");
    browser.click("All styles");
    assert_eq!(browser.texts("#translation h3").len(), 4);
    let backgrounds = [0, 1].map(|_| {
        browser.press("t");
        assert!(browser.value("testing.contrast('#translation span, h2, small, #legend span')").as_f64() >= Some(4.5));
        browser.value("testing.backgrounds('section')")
    });
    assert_ne!(backgrounds[0], backgrounds[1]);

    browser.open(&hostile);
    for key in ["1", "2", "3", "n", "d", "]", "m", "a", "c", "4", "End"] {
        browser.press(key);
        assert_eq!(browser.value("document.querySelectorAll('#injected, img').length"), 0);
    }
    assert!(browser.text("#source").contains("/script><b id=injected>"));
    assert!(browser.text("#notes").contains("<b id=injected>"));
    assert!(browser.text("#output").starts_with("<img src=x"));
}

#[test]
fn both_programs_step_together() {
    let sandbox = Sandbox::new();
    let fact: &str = "(define (fact n) (if (= n 0) 1 (* n (fact (- n 1))))) (+ 1 (* 5 (fact 2)))";
    let fact: String = page(&sandbox, "fact.html", fact, &[]);
    let throw: String = page(&sandbox, "throw.html", "(+ (call/cc (lambda (a) (+ (a 1) 2))) 3)", &[]);
    let endless: String = page(&sandbox, "endless.html", "(let loop () (+ 1 (loop)))", &["--limit", "90"]);
    let Some(mut browser) = Browser::start() else { return };
    browser.open(&fact);
    browser.press("ArrowLeft ArrowRight ArrowRight");
    assert_eq!(browser.text("#words"), "Call (fact 1), while (* 2 []) waits for its value.");
    assert_eq!(browser.texts("#control, #cps-control"), ["(fact 1)", "(fact 1 k)"]);
    assert_eq!(browser.texts("#stack .frame"), ["(* 2 [])", "(* 5 [])", "(+ 1 [])"]);
    let closures = ["k = (lambda (v1) (k (* 2 v1)))", "where k = (lambda (v2) (k (+ 1 (* 5 v2))))"];
    assert_eq!(browser.texts(".closure:not(.end)"), closures);
    let [frames, closures] =
        ["#stack .frame", ".closure p"].map(|of| browser.value(&format!("testing.backgrounds({of:?})")));
    assert!(frames[0] == closures[0] && frames[1] == closures[1] && frames[2] == closures[1] && frames[0] != frames[1]);
    assert_eq!(browser.text("#formal"), "");
    browser.click("Rule");
    assert!(browser.text("#formal").starts_with("procedure E[((proc"));
    browser.press("1");
    assert_eq!(browser.texts(".closure:not(.end)").len(), 3);
    browser.press("m");
    assert!(browser.text("#translation").contains("val fact"));
    assert_fits(&mut browser);

    browser.open(&throw);
    browser.press("n");
    assert_eq!(browser.texts("#stack .frame, .card.capturing .frame"), ["(+ [] 3)", "(+ [] 3)"]);
    browser.press("n");
    assert_eq!(browser.texts("#stack .dropped"), ["(#<continuation 1> [])", "(+ [] 2)"]);
    assert_eq!(browser.texts("#stack .frame, .card.throwing .frame"), ["(+ [] 3)", "(+ [] 3)"]);
    browser.press("f");
    assert_eq!(browser.texts("#position, #rule, #cps-control"), ["step 17 of 21", "throw", "(k 1)"]);
    browser.press("End");
    assert_eq!(browser.texts("#control, #output, #ending"), ["4", "4"]);
    browser.open(&format!("{throw}#step=1"));
    assert_eq!(browser.texts("#rule, #source .current"), ["+", "call"]);

    browser.open(&endless);
    assert_eq!(browser.text("#ending"), "The run is cut at 90 steps.");
    browser.press("Shift+ArrowRight");
    assert_eq!(browser.text("#position"), "step 10 of 90");
    browser.press("End");
    assert_eq!(browser.text("#stack .base"), "… and 49 more frames");
}
