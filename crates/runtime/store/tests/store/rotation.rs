use std::fs;
use std::path::Path;

use pedway_core::{Site, Timestamp};
use pedway_store::live::{LiveFolder, Position, RotatingTables};
use pedway_store::{RunFolder, Schema, StoreError, TableWriter, layout};
use tempfile::tempdir;

fn schemas(tables: &[(&'static str, &str)]) -> Vec<Schema> {
    tables.iter().map(|&(file_name, header)| Schema { file_name, header: header.into() }).collect()
}

fn open(
    path: &Path,
    tables: &[(&'static str, &str)],
    position: Option<&Position>,
) -> std::io::Result<RotatingTables> {
    let folder = LiveFolder::open_or_create(path, &Site::glow()).unwrap();
    folder.create_journal(b"{}\n").unwrap();
    RotatingTables::open(&folder, &Site::glow().to_toml(), schemas(tables), position)
}

/// Writes a frame at this hour of the day, with one line for each table.
fn write(tables: &mut RotatingTables, hour: u64, lines: &[&str]) {
    tables.begin_frame(hour, Timestamp::of_untimed_frame(3600 * hour, 1.0)).unwrap();
    for (table, line) in lines.iter().enumerate() {
        tables.append(table, line.as_bytes()).unwrap();
    }
    tables.flush().unwrap();
}

fn texts(run: &Path, name: &str) -> Vec<String> {
    let files = RunFolder::open(run).unwrap().files(name);
    files.iter().map(|file| fs::read_to_string(file).unwrap()).collect()
}

const OLD: [(&str, &str); 1] = [(layout::TRAJECTORIES, "a,b\n")];
const NEW: [(&str, &str); 2] = [(layout::TRAJECTORIES, "a,b,c\n"), ("new.csv", "d\n")];

#[test]
fn a_recovery_with_a_new_table_and_a_new_column_leaves_every_file_consistent() {
    let run = tempdir().unwrap();
    let mut old = open(run.path(), &OLD, None).unwrap();
    write(&mut old, 0, &["1,2\n"]);
    let position = old.position().unwrap();
    write(&mut old, 0, &["lost,row\n"]);

    // The second recovery stands for a crash during the first.
    for _ in 0..2 {
        let mut new = open(run.path(), &NEW, Some(&position)).unwrap();
        write(&mut new, 0, &["3,\"x,y\",5\n", "6\n"]);
        assert!(new.has_old_columns());
    }
    write(&mut open(run.path(), &NEW, None).unwrap(), 1, &["7,8,9\n", "10\n"]);
    assert_eq!(
        texts(run.path(), layout::TRAJECTORIES),
        ["a,b\n1,2\n3,\"x,y\"\n", "a,b,c\n7,8,9\n"]
    );
    assert_eq!(texts(run.path(), "new.csv"), ["d\n6\n", "d\n10\n"]);
}

#[test]
fn a_users_file_under_the_name_of_a_new_table_is_left_alone() {
    let run = tempdir().unwrap();
    let position = open(run.path(), &OLD, None).unwrap().position().unwrap();
    fs::write(run.path().join("new.csv"), "my\nnotes\n").unwrap();
    for position in [Some(&position), None] {
        let refusal = open(run.path(), &NEW, position).err().unwrap();
        assert!(refusal.to_string().contains("new.csv: has other columns"), "{refusal}");
    }
    assert_eq!(fs::read_to_string(run.path().join("new.csv")).unwrap(), "my\nnotes\n");
}

#[test]
fn each_period_is_read_with_its_own_site_and_a_rotation_during_reading_is_noticed() {
    let (run, mut changed) = (tempdir().unwrap(), Site::glow());
    changed.name = "changed".into();
    let mut tables = open(run.path(), &OLD, None).unwrap();
    write(&mut tables, 0, &["1,2\n"]);
    let before = RunFolder::open(run.path()).unwrap();
    before.check_unchanged().unwrap();

    tables.begin_period(&changed.to_toml(), schemas(&OLD)).unwrap();
    let record = serde_json::json!({ "command": "run", "settings": changed });
    fs::write(run.path().join("run.json"), record.to_string()).unwrap();
    fs::write(run.path().join("site.toml"), "# edited since").unwrap();

    assert!(matches!(before.check_unchanged(), Err(StoreError::Rotated(_))));
    let folder = RunFolder::open(run.path()).unwrap();
    let sites: Vec<_> = folder.periods().iter().map(|it| it.site().unwrap().unwrap()).collect();
    assert_eq!(sites, [Site::glow(), changed]);
}
