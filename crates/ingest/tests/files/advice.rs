//! Advice works the first time that it is followed.

use crate::*;

/// The selection with the flags that `message` advises, and the number of observations promised.
fn followed(message: &str, selection: &Selection) -> Option<(Selection, usize)> {
    let (_, advice) = message.split_once("longest unbroken run, of ")?;
    let words: Vec<&str> = advice.split(' ').collect();
    let mut selection = selection.clone();
    for [flag, date] in words.array_windows() {
        match *flag {
            "--from" => selection.from = Some(date.parse().unwrap()),
            "--to" => selection.to = Some(date.parse().unwrap()),
            _ => {}
        }
    }
    Some((selection, words[0].parse().unwrap()))
}

#[test]
fn scattered_early_years_are_left_out_by_one_flag_and_by_a_panel() {
    let recent: String = years().map(|(y, v)| format!("{y},{v}\n")).collect();
    let later = selecting(|selection| selection.from = "1970".parse().ok());
    for early in [
        "1,3000\n730,\n1000,\n",
        "730,3000\n1150,3100\n",
        "1,3000\n1000,3050\n1700,3100\n",
    ] {
        let file = format!("year,GDP\n{early}{recent}");
        refused(
            &file,
            &Selection::default(),
            &["30 observations, with --from 1970"],
        );
        assert_eq!(reading(&file, &later), annual());
        let panel = Sheets::decode(file.as_bytes())
            .unwrap()
            .read_all(&Selection::default())
            .unwrap();
        assert_eq!(panel[0].series.as_ref().unwrap().values, annual().1);
    }
}

proptest! {
    #![proptest_config(seeded(400))]

    #[test]
    fn any_mix_of_faults_gets_advice_that_works_at_once(
        faults in prop::collection::btree_map(prop_oneof![0..60usize, Just(0), Just(59)], 0..6usize, 1..5),
        is_reversed: bool,
        from in prop::option::of(1991..1994usize),
    ) {
        let mut rows: Vec<String> = Vec::new();
        for (at, (y, q, v)) in quarters().enumerate() {
            rows.push(match faults.get(&at) {
                None => format!("{y}Q{q},{v}\n"),
                Some(0) => String::new(),
                Some(1) => format!("{y}Q{q},NA\n"),
                Some(2) => format!("{y}Q{q},1O0\n"),
                Some(3) => format!("{y}Q{q},0\n"),
                Some(4) => format!("{y}Q{q},{v}\n{y}Q{q},{v}\n"),
                Some(_) => format!("{y}Z{q},{v}\n"),
            });
        }
        if is_reversed {
            rows.reverse();
        }
        let file = "date,GDP\n".to_owned() + &rows.concat();
        let selection = selecting(|selection| {
            selection.from = from.map(|year| year.to_string().parse().unwrap());
        });
        if let Err(error) = read(file.as_bytes(), &selection) {
            let (advised, promised) = followed(&error.to_string(), &selection).expect("advice");
            // The longest stretch between faults, found the slow way.
            let start = from.map_or(0, |year| 4 * (year - 1990));
            let is_sound: Vec<bool> = (start..60).map(|at| !faults.contains_key(&at)).collect();
            let longest = is_sound.split(|sound| !sound).map(<[bool]>::len).max();
            prop_assert_eq!(Some(promised), longest);
            prop_assert_eq!(reading(&file, &advised).1.len(), promised);
        }
    }
}
