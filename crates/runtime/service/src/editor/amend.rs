//! Writes shapes into the text of a site file, and leaves all else as the user wrote it.

use toml_edit::{Array, ArrayOfTables, DocumentMut, Item, Table, TableLike, Value};

use super::shapes::{Shape, Shapes};

/// Returns `None` if `text` is not laid out as a site.
pub(super) fn with_shapes(text: &str, shapes: &Shapes) -> Option<String> {
    let mut document: DocumentMut = text.parse().ok()?;
    let area = document.get_mut("area")?.as_table_like_mut()?;
    for (key, ends) in [("x", shapes.area.x), ("y", shapes.area.y)] {
        set(area, key, Array::from_iter(ends).into());
    }
    let mut orphans = String::new();
    for (kind, points_key, shapes) in shapes.by_kind() {
        let tables = tables_of(document.get(kind))?;
        let (kept, gone) = amended(tables, points_key, shapes);
        orphans.extend(gone.iter().map(comments_of));
        // An inline array cannot stay one and hold comments, so each becomes a table of its own.
        document.remove(kind);
        document.extend((!kept.is_empty()).then_some((kind, Item::ArrayOfTables(kept))));
    }
    document.get_mut("model").into_iter().for_each(|model| rename_routes(model, &shapes.routes));
    document.set_trailing(format!("{}{orphans}", document.trailing().as_str().unwrap_or_default()));
    let amended = document.to_string();
    Some(if text.contains("\r\n") {
        amended.replace("\r\n", "\n").replace('\n', "\r\n")
    } else {
        amended
    })
}

fn tables_of(item: Option<&Item>) -> Option<Vec<Table>> {
    match item {
        Some(item) if item.as_array().is_none_or(|array| !array.is_empty()) => {
            Some(item.clone().into_array_of_tables().ok()?.into_iter().collect())
        }
        _ => Some(Vec::new()),
    }
}

/// The table of each shape, and the `tables` that no shape claims.
fn amended(
    mut tables: Vec<Table>,
    points_key: &str,
    shapes: &[Shape],
) -> (ArrayOfTables, Vec<Table>) {
    let (mut kept, mut places) = (Vec::new(), Vec::new());
    for shape in shapes {
        let is_its =
            |table: &Table| table.get("name").and_then(Item::as_str) == shape.was.as_deref();
        let mut table =
            tables.iter().position(is_its).map_or_else(Table::new, |it| tables.remove(it));
        set(&mut table, "name", shape.name.as_str().into());
        set(
            &mut table,
            points_key,
            Array::from_iter(shape.points.iter().map(|&it| Array::from_iter(it))).into(),
        );
        places.extend(table.position());
        kept.push(table);
    }
    // Their order matters, and they are written in that of their places. A new one follows the last.
    places.sort_unstable();
    for (index, table) in kept.iter_mut().enumerate() {
        table
            .set_position(Some(places.get(index).or(places.last()).copied().unwrap_or(isize::MAX)));
    }
    (kept.into_iter().collect(), tables)
}

/// The comments above a table may be of the one before it, so none is thrown away.
fn comments_of(table: &Table) -> String {
    let above_keys = table.iter().filter_map(|(key, _)| table.key(key)?.leaf_decor().prefix());
    let texts = table.decor().prefix().into_iter().chain(above_keys).filter_map(|it| it.as_str());
    texts.filter(|text| text.contains('#')).collect()
}

fn rename_routes(model: &mut Item, routes: &[Shape]) {
    let Some(model) = model.as_table_like_mut() else { return };
    for name in
        model.get_mut("routes").and_then(Item::as_array_mut).into_iter().flat_map(Array::iter_mut)
    {
        let route = routes.iter().find(|route| route.was.as_deref() == name.as_str());
        route.into_iter().for_each(|route| replace(name, route.name.as_str().into()));
    }
    let mut index = 0;
    while let Some(stream) = model.get_mut("stream").and_then(|streams| streams.get_mut(index)) {
        rename_routes(stream, routes);
        index += 1;
    }
}

fn set(table: &mut dyn TableLike, key: &str, new: Value) {
    match table.get_mut(key).and_then(Item::as_value_mut) {
        Some(value) => replace(value, new),
        None => drop(table.insert(key, Item::Value(new))),
    }
}

/// Keeps the spelling of what has not changed, and the comments round and within what has.
fn replace(value: &mut Value, mut new: Value) {
    let number = |value: &Value| value.as_float().or(value.as_integer().map(|it| it as f64));
    match (&mut *value, &new) {
        (Value::Array(old), Value::Array(new)) => {
            (new.len()..old.len()).rev().for_each(|index| drop(old.remove(index)));
            old.iter_mut().zip(new).for_each(|(old, new)| replace(old, new.clone()));
            new.iter().skip(old.len()).for_each(|new| old.push(new.clone()));
        }
        (old, new) if (number(old), old.as_str()) == (number(new), new.as_str()) => {}
        _ => {
            *new.decor_mut() = value.decor().clone();
            *value = new;
        }
    }
}

#[cfg(test)]
mod tests {
    use pedway_core::Site;

    use super::*;

    fn shapes(text: &str) -> Shapes {
        Shapes::of(&Site::parse(text, "site").unwrap())
    }

    fn line(name: &str) -> Shape {
        Shape { name: name.to_owned(), was: None, points: vec![[2.0, 2.0], [2.0, 2.5]] }
    }

    #[test]
    fn unchanged_shapes_leave_every_byte_and_a_new_one_every_line() {
        for text in [Site::EXAMPLE.to_owned(), Site::EXAMPLE.replace('\n', "\r\n")] {
            let mut shapes = shapes(&text);
            assert!(with_shapes(&text, &shapes).unwrap() == text);
            shapes.lines.push(line("\"]] # <b>"));
            let amended = with_shapes(&text, &shapes).unwrap();
            assert!(amended.starts_with(text.trim_end()), "{amended}");
            assert_eq!(Site::parse(&amended, "site").unwrap().lines[0].name, "\"]] # <b>");
        }
    }

    #[test]
    fn a_shape_that_is_renamed_or_moved_keeps_its_comments_and_keys_and_its_place_in_the_model() {
        let text = "area = { x = [0, 4], y = [0, 4] } # hall\n\
            line = [{ name = 'gate', points = [[1, 0], [1, 4]], sway_m = 0.2 }]\n\
            # The stairs.\n[[route]]\nname = 'a' # short\nzone = [[0, 0], [4, 0], [4, 1]]\n\
            [model]\nroutes = ['b', 'a']\n\
            # About c.\n[[route]]\nname = 'c'\nzone = [[0, 1], [4, 1], [4, 2]]\n\
            [[route]]\nname = 'b'\nzone = [[0, 3], [4, 3], [4, 4]]\n";
        let mut shapes = shapes(text);
        (shapes.routes[0].name, shapes.routes[0].points[2][1]) = ("stairs".to_owned(), 1.5);
        shapes.routes.remove(1);
        shapes.lines.insert(0, line("new"));
        shapes.area.x[1] = 5.0;
        let amended = with_shapes(text, &shapes).unwrap();
        for kept in [
            "x = [0, 5.0], y = [0, 4] } # hall",
            "# The stairs.",
            "\"stairs\" # short",
            "[4, 1.5]]",
            "# About c.",
        ] {
            assert!(amended.contains(kept), "{kept} is not in {amended}");
        }
        let site = Site::parse(&amended, "site").unwrap();
        assert_eq!((&*site.lines[0].name, site.lines[1].sway_m), ("new", 0.2));
        assert!(site.model.routes == ["b", "stairs"] && site.routes.len() == 2);
    }
}
