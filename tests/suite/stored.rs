//! What users stored with the first release, in `tests/stored`, opens whole.

use cornu::{Document, Options, Values, read_modes};

use crate::common::*;

#[test]
fn printed_text_opens_and_means_the_same() {
    for (name, options) in [("phase", Options::order(5)), ("open", Options::order(2)), ("frequency", Options::order(3))]
    {
        let stored: Document = read(&format!("tests/stored/{name}.out.txt")).parse().unwrap();
        let today = derive(&read(&format!("tests/stored/{name}.txt")), &options);
        assert_eq!(stored.definitions().len(), today.definitions().len());
        for name in stored.definitions().iter().map(|own| own.name()) {
            let [stored, today] = [&stored, &today].map(|own| own.get(name).unwrap());
            assert!(stored == today || identical(&stored, &today), "{name}");
        }
    }
}

#[test]
fn an_equation_and_its_table_give_the_same_numbers() {
    let modes = read_modes(&read("tests/stored/modes.csv")).unwrap();
    let model = problem(&read("tests/stored/open.txt")).model(&Values::new(), Some(&modes)).unwrap();
    let evaluator = model.evaluator(&Options::order(3)).unwrap();
    for row in rows(&read("tests/stored/open.out.csv")) {
        assert_close(evaluator.value(row.number("x")), row.number("phi"), 1e-13);
    }
}
