use std::fs;
use std::path::Path;

use tempfile::tempdir;

use super::{evaluate, number, small_recording};
use crate::support::{fails_saying, read_csv, succeeds};

/// The scores of `weights` on a PNG recording, through a site that names them by a relative path.
fn scores_with(weights: &Path, recording: &Path, truth: &Path) -> serde_json::Value {
    let (site, heads) = (weights.with_file_name("site.toml"), weights.with_extension("csv"));
    let key = format!("[detect]\nweights = {:?}", weights.file_name().unwrap());
    fs::write(
        &site,
        fs::read_to_string(recording.join("site.toml")).unwrap().replace("[detect]", &key),
    )
    .unwrap();
    succeeds(&[&"detect", &recording, &"--site", &site, &"--out", &heads]);
    evaluate(&heads, truth)
}

#[test]
fn a_seed_gives_the_same_weights_on_any_threads_and_they_find_heads() {
    let folder = tempdir().unwrap();
    let train = |name: &str, seed: &str, threads: &str| {
        let out = folder.path().join(name);
        succeeds(&[
            &"train",
            &"--out",
            &out,
            &"--seed",
            &seed,
            &"--threads",
            &threads,
            &"--rounds",
            &"2",
            &"--stills",
            &"60",
        ]);
        fs::read(out).unwrap()
    };
    let weights = train("one.hahog", "5", "1");
    assert!(weights == train("two.hahog", "5", "2") && weights != train("other.hahog", "6", "2"));

    let recording = small_recording(folder.path(), "walk", "1");
    let scores = scores_with(&folder.path().join("one.hahog"), &recording, &recording);
    assert!(number(&scores["recall"]) > 0.7 && number(&scores["precision"]) > 0.7, "{scores}");
}

#[test]
fn fine_tuning_learns_what_the_labels_say() {
    let folder = tempdir().unwrap();
    let recording = small_recording(folder.path(), "walk", "4");
    // A convention that the embedded weights cannot know: at this site nobody over 1.75 m counts.
    let rows = read_csv(&recording.join("truth.csv"));
    let labels_of = |name: &str, parity: u64| {
        let counts = |row: &&std::collections::HashMap<String, String>| {
            row["frame"].parse::<u64>().unwrap() % 2 == parity
                && row["height"].parse::<f64>().unwrap() < 1.75
        };
        let lines = rows
            .iter()
            .filter(counts)
            .map(|row| ["frame", "id", "x", "y"].map(|name| &*row[name]).join(",") + "\n");
        let path = folder.path().join(name);
        fs::write(&path, "frame,id,x,y\n".to_owned() + &lines.collect::<String>()).unwrap();
        path
    };
    let (labels, held_out) = (labels_of("even.csv", 0), labels_of("odd.csv", 1));
    let (tuned, embedded) =
        (folder.path().join("tuned.hahog"), folder.path().join("embedded.hahog"));
    fs::write(&embedded, pedway_detect::Network::embedded().to_bytes()).unwrap();
    succeeds(&[
        &"train",
        &"--out",
        &tuned,
        &"--recording",
        &recording,
        &"--labels",
        &labels,
        &"--stills",
        &"30",
        &"--rounds",
        &"24",
    ]);

    let [before, after] =
        [&embedded, &tuned].map(|weights| scores_with(weights, &recording, &held_out));
    assert!(number(&before["precision"]) < 0.8, "{before}");
    assert!(number(&after["precision"]) > 0.9 && number(&after["recall"]) > 0.9, "{after}");

    fs::write(&labels, "frame,x,y\n0,250,410\n").unwrap();
    let again = [
        &"train" as _,
        &"--out" as _,
        &tuned as _,
        &"--force" as _,
        &"--recording" as _,
        &recording as _,
        &"--labels" as _,
        &labels as _,
    ];
    fails_saying(&again, &["even.csv", "metres"]);
}
