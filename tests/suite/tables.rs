//! Mode tables as people and programs write them.

use cornu::{Mode, read_modes};

const MODES: [Mode; 2] = [Mode { n: 1, amplitude: 0.1, phase: 0.7 }, Mode { n: 2, amplitude: -0.02, phase: 2.0 }];

#[test]
fn every_form_gives_the_same_modes() {
    for table in [
        "n,amplitude,phase\n1,0.1,0.7\n2,-0.02,2\n",
        "\u{feff} N , Amplitude ,PHASE\n\n1, 0.1, 0.7  # the first\n# between\n2, −0.02, 2.0\n,,\n",
        "psi,n,lambda\n0.7,1,0.1\n2,2,-2e-2",
        "n\tkappa\tchi\n1\t0.1\t0.7\n2\t-0.02\t2\n",
        "n   λ_n   δψ_n\n1   0.1   0.7\n2  -0.02  2\n",
        "n;amplitude;phase\n1;0,1;0,7\n2;-0,02;2\n",
        "n\tamplitude\tphase\n1\t0,1\t0,7\n2\t-0,02\t2\n",
        "n amplitude phase\n1 0,1 0,7\n2 -0,02 2\n",
        "\"n\",\"amplitude\",\"phase\"\n\"1\",\"0,1\",\"0.7\"\n\"2\",\"-0.02\",\"2\"\n",
        "Modes of run 7, 2026\n\nn,amplitude,phase\n1,0.1,0.7\n2,-0.02,2\n",
        "2026\nTable 1,,\nn,amplitude,phase,\n1,0.1,0.7,\n2,-0.02,2,\n",
        "Mode table\n# n amplitude phase\n# phase in radians\n1 0.1 0.7\n2 -0.02 2\n",
        "sep=;\nn;amplitude;phase\n1;0,1;0,7\n2;-0,02;2\n",
        ",n,amplitude,phase\n0,1,0.1,0.7\n1,2,-0.02,2\n",
        "1.000000000000000000e+00 1.000000000000000056e-01 6.999999999999999556e-01\n2.0e+00 -2.0e-02 2.0e+00\n",
        "# n phase amplitude\n1.0e+00 7.0e-01 1.0e-01\n2.0e+00 2.0e+00 -2.0e-02\n",
        "# the amplitude of each mode n, from run 7\n1,0.1,0.7\n2,-0.02,2\n",
    ] {
        assert_eq!(read_modes(table).as_deref(), Ok(&MODES[..]), "{table}");
    }
}

#[test]
fn the_phase_is_optional_and_so_are_rows() {
    for table in ["amplitude,n\n0.1,1", "1 0.1"] {
        assert_eq!(read_modes(table).unwrap(), [Mode { phase: 0.0, ..MODES[0] }]);
    }
    assert_eq!(read_modes("1,0.1,-pi/4").unwrap()[0].phase, -std::f64::consts::FRAC_PI_4);
    assert_eq!(read_modes("n,amplitude\n").unwrap(), []);
}

#[test]
fn nothing_doubtful_is_read() {
    for (table, message) in [
        ("n,amplitude,phase\n1,0.1,0.7\n2,,1", "row 3, column amplitude: the cell is empty"),
        ("n\tamplitude\tphase\n1\t\t0.7", "row 2, column amplitude: the cell is empty"),
        ("n,amplitude,phase\n\n1,0.1", "row 3, column phase: the cell is empty"),
        ("n,amplitude\n1,abc\n2,0.1", "row 2, column amplitude: `abc`"),
        ("n,amplitude\none,abc\n2,0.1", "row 2, column n"),
        ("n,amplitude\n1,nan", "row 2, column amplitude"),
        ("n,amplitude\n1,(0.1)", "row 2, column amplitude"),
        ("1,abc\n2,0.1", "row 1"),
        ("n,amplitude\n1.5,0.1", "row 2, column n"),
        ("n,amplitude\n0,0.1", "row 2, column n"),
        ("n,amplitude\n1,0,1", "row 2 has 3 cells"),
        ("1,0,1,0,7", "row 1 has 5 cells"),
        ("n,amplitude,phse\n1,0.1,0.7", "did you mean `phase`"),
        ("# n amplitude phse\n1 0.1 0.7", "did you mean `phase`"),
        ("# k psi_k lam_k\n1 0.07 0.1", "`k` is not known"),
        ("n,amplitude,phase (deg)\n1,0.1,40", "`phase (deg)` is not known"),
        ("n,phase\n1,0.1", "no column amplitude"),
        ("n,lambda,kappa\n1,0.1,0.2", "twice"),
        ("a,b,c\n1,0.1,0.2", "row 1 is neither"),
        ("", "no rows"),
    ] {
        let error = read_modes(table).unwrap_err().to_string();
        assert!(error.contains(message), "{table}: {error}");
    }
}
