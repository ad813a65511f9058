//! Mathics3, which was written elsewhere, loads the Wolfram output and gets cornu's numbers from it.

use std::process::Command;

use cornu::{Form, Format, Options};
use itertools::Itertools;

use crate::common::*;

/// The documented spelling of a name.
fn spelt(name: &str) -> String {
    let name = name.replace('_', "$");
    if name.starts_with(char::is_uppercase) && !name.contains('$') { name + "$" } else { name }
}

#[test]
#[ignore = "needs Mathics3"]
fn the_file_loads_and_gives_the_same_numbers() {
    let third = || Options::order(3);
    let cases: [(&str, Options, &[&str]); 7] = [
        (AWKWARD_SYSTEM, Options::order(2).only_jump(), &["delta_phi", "delta_E", "delta_dint"]),
        ("phi'' = 1 + lambda_1*cos(phi - N)", third(), &["sigma_3", "phi_3"]),
        ("phi'' = c + a*cos(phi); E' = D*sin(phi); phi(-2) = 1; phi'(-2) = -3", Options::order(2), &["phi_2", "E_2"]),
        ("phi'' = 1 + a*cos(phi)", Options::order(1).form(Form::Compact), &["g_0"]),
        ("phi'' = 1 + b*x + a*cos(phi)", third().only_jump(), &["delta_phi", "delta_dphi"]),
        ("omega' = 1 + k*cos(x*omega - p)", Options::order(2), &["omega_inner", "omega_outer"]),
        ("phi'' = 1 + sum(n, a[n]*cos(n*phi - p[n]))", Options::order(2), &["phi_2"]),
    ];
    for (equation, options, names) in cases {
        let (problem, folder) = (problem(equation), tempfile::tempdir().unwrap());
        let (document, (numbers, values)) = (problem.derive(&options).unwrap(), some_values(&problem));
        std::fs::write(folder.path().join("formulas.wl"), document.render(Format::Wolfram)).unwrap();
        let given = problem
            .parameters()
            .iter()
            .zip(numbers)
            .map(|(name, value)| format!("{} = {value};", spelt(&name.to_string())));
        let values = [("phi_0", 0.9), ("a[1]", 0.1), ("a[2]", 0.05), ("p[1]", 0.3), ("p[2]", 2.0), ("y", -2.5)]
            .iter()
            .filter(|own| problem.is_open() || !own.0.contains('['))
            .fold(values, |all, (name, value)| all.with(name, *value));
        let extra = match (problem.is_open(), names[0].starts_with("delta")) {
            (true, _) => "$modes = {1, 2}; a[1] = 0.1; a[2] = 0.05; p[1] = 0.3; p[2] = 2.0;",
            (_, true) => "phi$0 = 0.9;",
            _ => "",
        };
        let is_function = |name: &str| !name.starts_with("delta") && !name.starts_with("sigma");
        let prints = names.iter().map(|name| {
            format!("Print[Round[10^12 N[{}{}]]];", spelt(name), if is_function(name) { "[-2.5]" } else { "" })
        });
        let script = format!("Get[\"formulas.wl\"];\n{}\n{extra}\n{}\n", { given }.join("\n"), { prints }.join("\n"));
        std::fs::write(folder.path().join("main.wl"), script).unwrap();
        let output = succeed(Command::new("mathics").args(["--quiet", "--file", "main.wl"]).current_dir(&folder));
        for (name, line) in names.iter().zip_eq(output.lines().filter(|line| !line.trim().is_empty())) {
            let own: f64 = line.trim().parse().unwrap_or_else(|_| panic!("{equation}: {output}"));
            assert_close(own / 1e12, at(&document.get(name).unwrap().over_modes(&[1, 2]), &values, -2.5), 1e-10);
        }
    }
}
