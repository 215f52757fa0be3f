//! A whole study of a series in memory.

fn main() -> Result<(), Box<dyn std::error::Error>> {
    // Put your own levels of output here.
    let levels: Vec<f64> = solowell::Embedded::Gdpc1.series().values;
    let series = solowell::Series::new("US real GDP", "1947Q1".parse()?, &levels)?;
    let mut config = solowell::Config::default();
    config.sample.from = Some("1990".parse()?);
    config.sample.to = Some("2019".parse()?);
    config.infer.enabled = true;
    // The table of assumptions repeats the comparison of models, and takes most of a run's time.
    config.evidence.assumptions = false;
    let findings = config.check()?.run(&series)?;
    let evidence = findings.evidence().ok_or("no comparison of models")?;
    let answer = evidence.answer.as_ref().ok_or("no answer")?;
    println!("Probability of two regimes: {:.2}", answer.two_regimes);
    println!(
        "p = {:.2}, fitted = {:?}",
        findings.p_value().ok_or("no test")?,
        findings.estimated.fitted
    );
    let tables = solowell::tables(&findings)?;
    println!("{}", tables["states_fitted"].tail(Some(4)));
    Ok(())
}
