mod resonance {
    include!(concat!(env!("OUT_DIR"), "/resonance.rs"));
}

fn main() -> Result<(), resonance::Error> {
    println!("{:.8}", resonance::Solution::new(0.1, 0.0)?.value(2.0));
    Ok(())
}
