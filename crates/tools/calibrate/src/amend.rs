//! Writes calibrated poses and fitted parameters into the text of a site file, leaving the rest as
//! the user wrote it.

use std::path::Path;

use pedway_core::{Camera, Site, text};
use toml_edit::{Array, DocumentMut, Item, Table, TableLike, Value};

/// As [`amend_site_text`], for the text of `file` and a result that is to be saved as `out`.
#[doc(hidden)]
pub fn amend_site_file(file: &Path, mut before: Site, after: &Site, out: &Path) -> Option<String> {
    let folder = |file: &Path| std::path::absolute(file).ok().map(|file| file.with_file_name(""));
    if folder(file) != folder(out) {
        // A relative path to the weights would no longer lead to them, so have it rewritten.
        before.detect.weights = None;
    }
    amend_site_text(&text::decode(&std::fs::read(file).ok()?).ok()?, &before, after)
}

/// Returns `text`, which describes `before`, changed to describe the poses, mirroring, depth units,
/// weights file and model of `after`. Comments, order and spelling stay. Returns `None` if `text`
/// is not the TOML of such a site.
pub fn amend_site_text(text: &str, before: &Site, after: &Site) -> Option<String> {
    let mut document: DocumentMut = text.parse().ok()?;
    for (index, (before, after)) in before.cameras.iter().zip(&after.cameras).enumerate() {
        let table = document.get_mut("camera")?.get_mut(index)?.as_table_like_mut()?;
        amend_camera(table, before, after)?;
    }
    if let Some(weights) = after.detect.weights.as_ref().filter(|_| after.detect != before.detect) {
        set(document.get_mut("detect")?.as_table_like_mut()?, "weights", weights.to_str()?.into());
    }
    if after.model != before.model {
        let [before, after] = [before, after].map(|site| site.to_toml().parse::<DocumentMut>());
        let (before, after) = (before.ok()?, after.ok()?);
        let model = document.entry("model").or_insert_with(toml_edit::table);
        // An inline table could hold none of the tables within `[model]`.
        if let Some(inline) = model.as_inline_table() {
            *model = Item::Table(inline.clone().into_table());
        }
        let table = model.as_table_like_mut()?;
        amend_model(table, before["model"].as_table()?, after["model"].as_table()?);
    }
    Some(document.to_string())
}

/// Rewrites the values that differ. Tables within `[model]` are replaced whole.
fn amend_model(table: &mut dyn TableLike, before: &Table, after: &Table) {
    for (key, _) in before.iter().filter(|(key, _)| !after.contains_key(key)) {
        table.remove(key);
    }
    let text = |item: &Item| item.clone().into_value().map(|it| it.to_string()).ok();
    for (key, item) in after.iter().filter(|(key, it)| before.get(key).and_then(text) != text(it)) {
        match item {
            Item::Value(value) => set(table, key, value.clone()),
            tables => drop(table.insert(key, unplaced(tables))),
        }
    }
}

/// A copy whose tables have forgotten where they stood, and so will follow their parent.
fn unplaced(item: &Item) -> Item {
    let copy = |table: &Table| table.iter().map(|(key, item)| (key, unplaced(item))).collect();
    match item {
        Item::Table(table) => Item::Table(copy(table)),
        Item::ArrayOfTables(tables) => Item::ArrayOfTables(tables.iter().map(copy).collect()),
        value => value.clone(),
    }
}

fn amend_camera(table: &mut dyn TableLike, before: &Camera, after: &Camera) -> Option<()> {
    let triples = [
        ("position", before.position, after.position),
        ("rotation_deg", before.rotation_deg, after.rotation_deg),
    ];
    for (key, before, after) in triples.into_iter().filter(|(_, before, after)| before != after) {
        let Some(item) = table.get_mut(key) else {
            set(table, key, Array::from_iter(after).into());
            continue;
        };
        for (value, (before, after)) in
            item.as_array_mut()?.iter_mut().zip(before.into_iter().zip(after))
        {
            if before != after {
                replace(value, after.into());
            }
        }
    }
    if after.depth_unit_mm != before.depth_unit_mm {
        set(table, "depth_unit_mm", after.depth_unit_mm.into());
    }
    if after.mirrored != before.mirrored {
        set(table, "mirrored", after.mirrored.into());
    }
    Some(())
}

fn set(table: &mut dyn TableLike, key: &str, new: Value) {
    match table.get_mut(key).and_then(Item::as_value_mut) {
        Some(value) => replace(value, new),
        None => drop(table.insert(key, Item::Value(new))),
    }
}

/// Keeps the spaces and the comment round a value.
fn replace(value: &mut Value, mut new: Value) {
    *new.decor_mut() = value.decor().clone();
    *value = new;
}
