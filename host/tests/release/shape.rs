//! Compares JSON with a pattern of what it must hold.

use serde_json::Value;

/// Checks that `found` has all that `pattern` has, and allows it more fields.
///
/// In a pattern, `"<integer>"`, `"<number>"`, `"<text>"` and `"<list>"` stand for any such value,
/// and with a `?` after them for `null` too. A list of one pattern stands for one or more values
/// that fit it. Anything else stands for itself.
#[track_caller]
pub(crate) fn assert_fits(found: &Value, pattern: &Value) {
    if let Err(fault) = fit(found, pattern) {
        panic!("{fault}");
    }
}

fn fit(found: &Value, pattern: &Value) -> Result<(), String> {
    let fits = match (pattern, found) {
        (Value::Object(fields), Value::Object(found)) => {
            return fields.iter().try_for_each(|(name, pattern)| {
                let found = found.get(name).ok_or(format!(".{name} is missing"))?;
                fit(found, pattern).map_err(|fault| format!(".{name}{fault}"))
            });
        }
        (Value::Array(patterns), Value::Array(found))
            if patterns.len() == found.len() || patterns.len() == 1 && !found.is_empty() =>
        {
            let mut pairs = found.iter().zip(patterns.iter().cycle()).enumerate();
            return pairs.try_for_each(|(at, (found, pattern))| {
                fit(found, pattern).map_err(|fault| format!("[{at}]{fault}"))
            });
        }
        (Value::String(kind), Value::Null) => kind.ends_with(">?"),
        (Value::String(kind), _) => match kind.trim_end_matches('?') {
            "<integer>" => found.is_u64(),
            "<number>" => found.is_number(),
            "<text>" => found.is_string(),
            "<list>" => found.is_array(),
            _ => found == pattern,
        },
        _ => found == pattern,
    };
    if fits { Ok(()) } else { Err(format!(" is {found}, not {pattern}")) }
}

#[test]
fn a_lost_or_changed_field_is_named_and_a_new_one_passes() {
    use serde_json::json;
    let pattern = json!({"list": [{"count": "<integer>", "name": "<text>?"}]});
    let fault = |list: Value| fit(&json!({"list": list, "new": 1}), &pattern).err();
    assert_eq!(fault(json!([{"count": 1, "name": null}, {"count": 2, "name": "b"}])), None);
    assert_eq!(fault(json!([{"count": 1}])).unwrap(), ".list[0].name is missing");
    assert!(fault(json!([{"count": 1.5, "name": "a"}])).is_some());
    assert!(fault(json!([{"count": null, "name": "a"}])).is_some());
    assert!(fault(json!([])).is_some());
}
