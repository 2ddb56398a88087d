//! The generated Rust types, compiled and run.

use std::net::Ipv4Addr;

use mcp_codegen_checks::{awkward, cases};
use mcp_codegen_runtime::{Error, ErrorKind, Executor, Maybe, Operation, Request, Response};
use serde_json::{from_value, json, to_value};

async fn run<O: Operation>(variables: O::Variables, body: &'static str) -> Result<O::Data, Error> {
    (move |_: Request| async move { Response::from_json(body) }).run::<O>(variables).await
}

#[test]
fn inputs_tell_absent_from_null_and_keep_their_wire_names() {
    use cases::types::{ProfilePatch, Role};
    let patch = ProfilePatch {
        nickname: Maybe::Null,
        r#type: "x".into(),
        crate_: true.into(),
        role: Role::Self_.into(),
        ..Default::default()
    };
    let variables = cases::update_profile::Variables::new("1", patch);
    let wire = json!({ "id": "1", "patch": { "nickname": null, "type": "x", "crate": true, "role": "self" } });
    assert_eq!(to_value(&variables).unwrap(), wire);
    assert_eq!(from_value::<cases::update_profile::Variables>(wire).unwrap(), variables);
    assert_eq!(to_value(cases::list_users::Variables::default()).unwrap(), json!({}));
}

#[test]
fn recursive_and_one_of_inputs_are_plain_to_build() {
    use cases::types::{Expr, UserKey};
    let expr = Expr { left: Expr { value: 1.into(), ..Default::default() }.into(), ..Default::default() };
    assert_eq!(to_value(expr).unwrap(), json!({ "left": { "value": 1 } }));
    assert_eq!(to_value(UserKey::Email("a@example.com".into())).unwrap(), json!({ "email": "a@example.com" }));
    assert!(from_value::<UserKey>(json!({ "id": "1", "email": "a" })).is_err());
}

#[test]
fn enum_values_that_convert_alike_stay_apart() {
    use awkward::types::Kind;
    let pairs = [
        (Kind::Open, "Open"),
        (Kind::Open2, "OPEN"),
        (Kind::Open3, "open"),
        (Kind::Self_, "Self"),
        (Kind::Self2, "self"),
        (Kind::Underscore, "_"),
        (Kind::N1, "_1"),
        (Kind::Unrecognized2, "Unrecognized"),
        (Kind::Unrecognized("ADDED_LATER".into()), "ADDED_LATER"),
    ];
    for (value, wire) in pairs {
        assert_eq!((value.as_str(), from_value(json!(wire)).unwrap()), (wire, value.clone()));
    }
}

#[tokio::test]
async fn fields_that_convert_alike_stay_apart_and_numbers_keep_their_digits() {
    let body = concat!(
        r#"{"data":{"users":[{"id":7,"_id":"b","_":true,"type":"t","#,
        r#""role":"Other","score":123456789012345678901234567890}]}}"#
    );
    let data = run::<cases::ListUsers>(Default::default(), body).await.unwrap();
    let user: &cases::fragments::Outer = &data.users[0];
    assert_eq!((user.id.as_str(), user.id_2.as_deref(), user.underscore), ("7", Some("b"), Some(true)));
    assert_eq!(user.score.as_deref(), Some("123456789012345678901234567890"));
    assert_eq!(cases::fragments::Inner::from(user.clone()).role, Some(cases::types::Role::Other));
}

#[tokio::test]
async fn a_union_with_typename_is_an_enum_that_takes_new_members() {
    use awkward::tagged::Things;
    let body = concat!(
        r#"{"data":{"things":[{"__typename":"Some","#,
        r#""value":"a"},{"__typename":"Other","value":1},{"__typename":"Later"}]}}"#
    );
    let things = run::<awkward::Tagged>(Default::default(), body).await.unwrap().things.unwrap();
    let [Things::Some(some), Things::Other2(other), Things::Other(later)] = things.as_slice() else {
        panic!("{things:?}")
    };
    assert_eq!((some.value.as_deref(), other.value, later.typename.as_str()), (Some("a"), Some(1), "Later"));
}

#[tokio::test]
async fn a_union_without_typename_offers_each_reading_that_fits() {
    let body = r#"{"data":{"things":[{"value":"a","size":1},{"value":null,"size":1},{"on_some":2},{}]}}"#;
    let things = run::<awkward::Untagged>(Default::default(), body).await.unwrap().things.unwrap();
    let fits: Vec<_> = things
        .iter()
        .map(|thing| (thing.on_some.is_some(), thing.on_other.is_some(), thing.on_option.is_some()))
        .collect();
    assert_eq!(fits, [(true, false, false), (true, true, false), (false, false, true), (false, false, false)]);
    let fits_none =
        run::<awkward::Untagged>(Default::default(), r#"{"data":{"things":[{"value":[],"size":1}]}}"#).await;
    assert!(fits_none.unwrap_err().to_string().contains("things.0.value"));
    assert!(!awkward::UNTAGGED.document().contains("__typename"));
}

#[tokio::test]
async fn mapped_scalars_have_the_types_that_the_config_names() {
    let variables =
        awkward::scalars::Variables { address: Ipv4Addr::LOCALHOST.into(), level: 2.into(), ..Default::default() };
    assert_eq!(to_value(&variables).unwrap(), json!({ "address": "127.0.0.1", "level": 2 }));
    let body = concat!(
        r#"{"data":{"scalars":{"addresses":["127.0.0.1",null],"#,
        r#""long":"9007199254740993","decimal":1.10,"any":{"a":1}}}}"#
    );
    let scalars = run::<awkward::Scalars>(variables, body).await.unwrap().scalars.unwrap();
    assert_eq!(scalars.addresses, Some(vec![Some(Ipv4Addr::LOCALHOST), None]));
    assert_eq!(
        (scalars.long, scalars.decimal.as_deref(), scalars.any),
        (Some(9_007_199_254_740_993), Some("1.10"), Some(json!({ "a": 1 })))
    );
}

#[tokio::test]
async fn a_typed_call_fails_with_its_partial_data_or_the_path_that_does_not_fit() {
    let partial = run::<cases::Transfer>(
        Default::default(),
        r#"{"data":{"debit":1,"credit":null},"errors":[{"message":"frozen"}]}"#,
    )
    .await
    .unwrap_err();
    assert_eq!(
        (partial.kind(), partial.response().unwrap().data()),
        (ErrorKind::GraphQl, Some(r#"{"debit":1,"credit":null}"#))
    );
    let misfit = run::<cases::ListUsers>(Default::default(), r#"{"data":{"users":[{}]}}"#).await.unwrap_err();
    assert!(misfit.to_string().contains("users.0.id: missing"), "{misfit}");
    let not_finite = awkward::defaults::Variables { float: f64::NAN.into(), ..Default::default() };
    assert_eq!(run::<awkward::Defaults>(not_finite, "").await.unwrap_err().kind(), ErrorKind::InvalidArguments);
}

#[tokio::test]
async fn types_of_any_depth_compile_and_cross_threads() {
    use mcp_codegen_checks::deep::{Deep, deep::Variables, types};
    let mut ring = types::Ring0 { one: types::Ring1::default().into(), ..Default::default() };
    let Maybe::Value(inner) = &mut ring.one else { panic!("it was just set") };
    inner.and = Maybe::Null;
    assert_eq!(inner.clone().into_inner().and, Maybe::Null);
    let variables = Variables { ring: ring.into(), ..Default::default() };
    assert_eq!(from_value::<Variables>(to_value(&variables).unwrap()).unwrap(), variables.clone());
    assert_eq!(to_value(&variables).unwrap(), json!({ "ring": { "one": { "and": null } } }));
    assert_eq!(
        tokio::spawn(run::<Deep>(variables, r#"{"data":{"q":[]}}"#)).await.unwrap().unwrap().q,
        Some(Vec::new())
    );
}

#[test]
fn a_description_reaches_the_model_as_it_was_written() {
    let tools = crate::support::project::reflecting([awkward::TYPES]).tools();
    assert_eq!(tools[0].description.as_deref(), Some("Ends a raw string: \"# \"## \u{202E}"));
}

#[test]
fn a_scalar_that_is_better_known_keeps_the_rust_type_of_the_first_release() {
    let schema = r#"type Query { f(a: AWSTimestamp, b: float8, c: Time, d: AWSDateTime, e: Long): Int }
        scalar AWSTimestamp scalar float8 scalar AWSDateTime scalar Time @specifiedBy(url: "https://example.com/long")
        scalar Long @specifiedBy(url: "https://www.rfc-editor.org/rfc/rfc3339")"#;
    let operation = "query Q($a: AWSTimestamp, $b: float8, $c: Time, $d: AWSDateTime, $e: Long) @mcpTool { f(a: $a, \
        b: $b, c: $c, d: $d, e: $e) }";
    let rust =
        crate::support::project::outputs(&crate::support::project::compile(schema, operation).unwrap()).remove(2);
    let value = |name: &str| format!("type {name} = ::mcp_codegen_runtime::serde_json::Value;");
    let kept =
        [&value("AwsTimestamp"), &value("Float8"), &value("AwsDateTime"), "type Time = String;", "type Long = i64;"];
    crate::support::assert_has(&rust, &kept);
}

#[test]
fn the_example_generates_its_golden_file() {
    let generated = crate::support::project::compile(
        include_str!("../../../../example/schema.graphql"),
        include_str!("../../../../example/operations/cart.graphql"),
    );
    crate::support::project::assert_golden(
        "fixtures/cart.golden",
        &crate::support::project::outputs(&generated.unwrap())[2],
    );
}

/// Whether a type has each of `Eq`, `Hash`, `PartialOrd` and `Ord`. Where it has, the inherent constant wins.
macro_rules! comparisons {
    ($ty:ty) => {
        comparisons!($ty: Eq, std::hash::Hash, PartialOrd, Ord)
    };
    ($ty:ty: $($wanted:path),*) => {[$({
        #[allow(dead_code)]
        trait Lacks { const HAS: bool = false; }
        struct Probe<T>(T);
        impl<T> Lacks for Probe<T> {}
        #[allow(dead_code)]
        impl<T: $wanted> Probe<T> { const HAS: bool = true; }
        Probe::<$ty>::HAS
    }),*]};
}

#[test]
fn a_type_derives_what_was_asked_for_wherever_its_scalars_allow() {
    use mcp_codegen_checks::derives::{heavy, noted, plain, rated, types};
    assert_eq!([comparisons!(plain::Variables), comparisons!(plain::Data), comparisons!(types::Color)], [[true; 4]; 3]);
    assert_eq!([comparisons!(heavy::Variables), comparisons!(heavy::Data)], [[false, false, true, false]; 2]);
    assert_eq!(comparisons!(noted::Data), [true, true, false, false]);
    assert_eq!(comparisons!(rated::Data), [false, false, true, false]);
    assert!(!include_str!(concat!(env!("OUT_DIR"), "/bank/mcp_tools.rs")).contains("Ord"));

    let not = |color| types::Filter { not: types::Filter { color, ..Default::default() }.into(), ..Default::default() };
    let (red, blue) = (not(types::Color::Red.into()), not(types::Color::Blue.into()));
    assert_eq!(std::collections::HashSet::from([red.clone(), blue.clone(), red.clone()]).len(), 2);
    assert_eq!(
        [red.cmp(&blue), blue.partial_cmp(&red).unwrap()],
        [std::cmp::Ordering::Less, std::cmp::Ordering::Greater]
    );
}

#[tokio::test]
async fn an_optional_part_is_an_option_that_its_variable_turns_on() {
    use mcp_codegen_checks::derives::{Parted, parted::Variables};
    let api = |request: Request| async move {
        let is_on = request.variables().get("with_key") == Some(&json!(true));
        Response::from_json(if is_on { r#"{"data":{"box":{"key":"b1"}}}"# } else { r#"{"data":{"box":{}}}"# })
    };
    let key = async |variables| api.run::<Parted>(variables).await.unwrap().r#box.unwrap().key;
    assert_eq!(key(Variables::default()).await, None);
    assert_eq!(key(Variables { with_key: true.into(), ..Default::default() }).await.as_deref(), Some("b1"));
}
