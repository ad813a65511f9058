//! The methods of a generated `Solution`.

use crate::generate::Recipe;

const COLUMN: &str = "
    fn column(&self, column: usize, x: &[f64], out: &mut [f64]) {
        assert_eq!(x.len(), out.len(), \"x and out must have the same length\");
        for (&x, out) in x.iter().zip(out) {
            let mut state = [0.0; 2];
            self.0.state(x, &mut state);
            *out = state[column];
        }
    }
";

pub fn methods(recipe: &Recipe) -> String {
    let [values, derivatives] = [false, true].map(|derivative| match recipe.is_vectorised {
        true => format!("kernel::lanes::evaluate(&self.0, x, out, {derivative}, kernel::lanes::Instructions::Avx512)"),
        false => format!("self.column({}, x, out)", u8::from(derivative)),
    });
    let (fast, column) = if recipe.is_vectorised { (": the fast way", "") } else { ("", COLUMN) };
    let sigma = |code| format!("\n    /// The shift σ.\n    pub fn sigma(&self) -> f64 {{\n        {code}\n    }}\n");
    let sigma = recipe.sigma.map(sigma).unwrap_or_default();
    format!(
        "
    /// The value at `x`. NaN gives NaN.
    pub fn value(&self, x: f64) -> f64 {{
        let mut out = [0.0];
        self.values(&[x], &mut out);
        out[0]
    }}

    /// The derivative at `x`.
    pub fn derivative(&self, x: f64) -> f64 {{
        let mut out = [0.0];
        self.derivatives(&[x], &mut out);
        out[0]
    }}

    /// The values at many points, in any order{fast}.
    ///
    /// # Panics
    /// If the two slices differ in length.
    pub fn values(&self, x: &[f64], out: &mut [f64]) {{
        {values};
    }}

    /// The derivatives at many points.
    ///
    /// # Panics
    /// If the two slices differ in length.
    pub fn derivatives(&self, x: &[f64], out: &mut [f64]) {{
        {derivatives};
    }}
{column}{sigma}"
    )
}
