use std::collections::BTreeSet;

use hufflane_logic::graph::{self, Format, Weighted};
use hufflane_logic::input::ReadErrorKind;

use crate::{as_saved, input, warnings};

/// The distinct edges as `a-b:weight`, and the warnings.
fn read(name: &str, text: &(impl AsRef<[u8]> + ?Sized)) -> (String, String) {
    let mut input = input(text).named(name);
    let file = graph::read(&mut input, None)
        .unwrap_or_else(|error| panic!("{error}: {}", String::from_utf8_lossy(text.as_ref())));
    let weight = |edge: usize| match file.graph() {
        Weighted::Integers(graph) => format!(":{}", graph.weights()[edge]),
        Weighted::Floats(graph) => format!(":{}", graph.weights()[edge]),
        _ => String::new(),
    };
    let graph = file.unweighted();
    let edges = graph.edges().iter().enumerate().map(|(edge, ends)| {
        let [a, b] = ends.map(|end| file.label(end));
        format!("{}-{}{}", a.min(b), a.max(b), weight(edge))
    });
    (Vec::from_iter(BTreeSet::from_iter(edges)).join(" "), warnings(&input))
}

fn all_give(expected: &str, cases: &[(&str, &str)]) {
    for (name, text) in cases {
        as_saved(text).iter().for_each(|saved| {
            assert_eq!(read(name, saved), (expected.into(), String::new()), "{text}")
        });
    }
}

#[test]
fn every_format_is_recognised() {
    all_give(
        "1-2 2-4",
        &[
            ("x", "c\nc hello\np edge 4 2  \ne 1 2\ne 4 2\n"),
            ("x.txt", "P COL 4 2\np 1 2\nE 2 4\n"),
            ("x.gr", "p td 4 2\n1 2\nc between\n2 4\n"),
            ("x.txt", "# Nodes: 3\n1\t2\n2 4\n"),
            ("x", "%%MatrixMarket matrix coordinate pattern symmetric\n% c\n4 4 2\n2 1\n4 2\n"),
            ("X.GRAPH.xz", "% c\n4 2 0\n2 \n1 4\n\n2\n"),
            ("x", "FromNodeId ToNodeId\n1 2\n2 4\n"),
            ("x", "a,b\n1,2\n2,4\n"),
            ("x", "id,u,v\n7,1,2\n8,2,4\n"),
            ("x", "start_time,end_time,From ID,To ID\n8,9,1,2\n9,10,2,4\n"),
            ("x", "1\t2\n2 4\n"),
        ],
    );
    all_give(
        "1-2:-3 2-4:0.5",
        &[
            ("x.gr", "p sp 4 2\na 1 2 -3\na 2 4 0.5\n"),
            ("x", "%%MatrixMarket matrix coordinate real general\n4 4 2\n1 2 -3e0\n2 4 .5\n"),
            ("x.graph", "4 2 001\n2 -3\n1 -3 4 .5\n\n2 .5\n"),
            ("x", "1 2 -3\n2 4 0,5\n"),
        ],
    );
}

#[test]
fn spreadsheet_habits_change_nothing() {
    all_give(
        "New York-Zürich:1.5 Oslo-Zürich:2",
        &[
            ("x.csv", "New York,Zürich,1.5\nOslo,Zürich,2\n"),
            ("x", "Von;Nach;Kosten\nNew York;Zürich;1,5\n;;\n\nOslo;Zu\u{308}rich;2\n"),
            (
                "x",
                "sep=;\n\"SOURCE\";\"TARGET\";\"WEIGHT\";\n\"New York\";\"Zürich\";\"1,5\";\n\"Oslo\";\"Zürich\";\"2\";\n",
            ),
            ("x", "New York, \"Zürich\", \"1,5\"\n Oslo , Zürich , 2 \n"),
            ("x.tsv", "New York\tZürich\t1.50\nOslo\tZürich\t2\n"),
            ("x", "\"New York\"  Zürich 1.5\nOslo Zürich 2\n"),
            ("x", ",from,to,Distance (km)\n0,New York,Zürich,1.5\n1,Oslo,Zürich,2\n"),
            (
                "x",
                "Weight,Id,Target,Type,Source\n1.5,0,New York,Undirected,Zürich\n2,1,Oslo,Undirected,Zürich\n",
            ),
        ],
    );
    assert_eq!(
        read("x", "My roads,,\n,,\nsource,target\na,b\nb,c\n"),
        ("a-b b-c".into(), "the first row is taken for a title".into())
    );
    assert_eq!(read("x", "u,v\nv,w\n"), ("u-v v-w".into(), String::new()));
    assert_eq!(read("x.csv", "# tags\n#source,target\n#rust,#go\ngo,#go\n").0, "#go-#rust #go-go");
    assert_eq!(read("x", "start,end,5\nend,c,6\n").0, "c-end:6 end-start:5");
    assert_eq!(read("x", "7 1\n007 1\n").0, "007-1 1-7");
}

#[test]
fn matrices_and_attributes_give_the_same_edges() {
    let graphml = r#"<?xml version="1.0"?>
<graphml><key id="d0" for="edge" attr.name="weight"><default>4</default></key>
<graph><node id="1"/><edge source="1" target="2"/>
<edge source="2" target="3"><data key="d0">0.5</data></edge></graph></graphml>
"#;
    all_give(
        "1-2:4 2-3:0.5",
        &[
            ("x", ",1,2,3\n1,0,4,\n2,4,0,0.5\n3,,0.5,0\n"),
            ("x", "from/to;1;2;3\n3;inf;0,5;0\n2;4;0\n1;0\n"),
            ("x", "%%MatrixMarket matrix array real symmetric\n3 3\n0\n4\nnan\n7\n.5\n0\n"),
            ("x", "1 2 {'note': 'a, b: c', 'weight': 4}\n2 3 {'weight': np.float64(0.5)}\n"),
            ("x", "1,2,{'weight': 4}\n2,3,{'weight': 0.5}\n"),
            ("x", "source,target,weight,note\n1,2,4,\"a\n\n# b\nc\"\n2,3,0.5,5\" wide\n"),
            ("x", graphml),
        ],
    );
}

#[test]
fn other_formats_are_named_and_no_entity_expands() {
    let entity = "<!DOCTYPE g [<!ENTITY e 'a'>]><graphml><graph><node id='&e;'/></graph></graphml>";
    let cases = [
        ("graph [\n node [ id 0 ]\n]", "GML"),
        ("*Vertices 2\n*Edges\n1 2", "Pajek"),
        ("// roads\ndigraph G {\n a -> b\n}", "DOT"),
        ("<?xml version='1.0'?>\n<gexf>", "GEXF"),
        ("{\"nodes\": []}", "JSON"),
        (entity, "entity"),
        ("<graphml><graph><node id='a'/>", "ends before"),
    ];
    for (text, name) in cases {
        let error = graph::read(&mut input(text), None).unwrap_err().to_string();
        assert!(error.contains(name), "{error}");
    }
}

#[test]
fn what_is_odd_gets_a_warning() {
    let cases = [
        (
            "p td 3 3\n1 2\n3 3\n2 2\n",
            "line 3: self-loops are dropped: 2 in all, the first on this line",
        ),
        (
            "Oslo,Rome\nRome,OSLO.\n",
            "\"Oslo\" and \"OSLO.\" look alike, and are taken for different names",
        ),
        ("1.0,2.0\n2.0,1\n", "\"1.0\" and \"1\" look alike, and are taken for different names"),
        ("1,2\n#N/A,2\n2,3\n", "\"#N/A\" is taken for a name, though all others are numbers"),
        ("p td 3 5\n1 2\n", "the header declares 5 edges, and the file has 1; it seems cut short"),
        (
            "source,target,year\na,b,1999\n",
            "the column \"year\" is taken for the weights; `column(weight=COLUMN)` settles it",
        ),
        (
            "source,target\nsource,a\n",
            "the first row, from \"source\", is taken for a header, though a vertex has such a name; `header(false)` says otherwise",
        ),
        (
            "p td 3 2\n1 2\n",
            "the header declares 2 edges, and the file has 1; the header may count each from both ends",
        ),
        (
            "p edge 3 1\nn 1 5\ne 1 2\n",
            "line 2: the weights of vertices are not used; `vertex_weights(true)` uses them",
        ),
        (
            "person,friend\nann,bo\n",
            "the first row, from \"person\", is taken for an edge; `header(true)` says otherwise",
        ),
        (
            "4 3\n1 2\n2 3\n3 4\n",
            "the first row is taken for an edge, though it could count 4 vertices and 3 edges; `header(true)` or `header(false)` settles it",
        ),
    ];
    cases.iter().for_each(|(text, warning)| assert_eq!(read("x", text).1, *warning));
}

#[test]
fn bad_input_is_refused_with_its_line() {
    let cases: [(&[u8], &str); 18] = [
        (b"p edge 3 1\ne 1 4", "line 2: expected a vertex from 1 to 3, found 4"),
        (b"p edge 3 1\ne 0 1", "line 2: expected a vertex from 1 to 3, found 0"),
        (b"p edge 3 1\ne 1", "line 2: expected a vertex from 1 to 3, found the end of the line"),
        (b"p edge 3 1\n1 2", "line 2: expected `e` and an edge"),
        (b"p td 3 1\n1 2 3", "line 2: expected the end of the line"),
        (b"p td 3000000000 1\n", "line 1: the number of vertices is over the limit of 2147483647"),
        (
            b"p sp 3 1\na 1 2 NaN",
            "line 2: expected a weight, found \"NaN\", which is not a finite number",
        ),
        (
            b"p sp 3 1\na 1 2 9223372036854775808",
            "line 2: \"9223372036854775808\" is over the limit",
        ),
        (b"%%MatrixMarket matrix array complex general\n", "line 1: expected `%%MatrixMarket"),
        (b"%%MatrixMarket matrix coordinate real general\n2 3 0", "line 2: the matrix is 2 by 3"),
        (b"a,b,1\nb,c,1,5", "line 2: this row has 4 fields, and the first has 3"),
        (b"a: b c\nb: a c\n", "line 1: this looks like an adjacency list"),
        (b"3\n1 2\n2 3\n", "line 1: an edge needs two vertices; if this number is a count"),
        (b"a,b,1\nTotal,,1", "line 2: an edge needs two vertices"),
        (b"a,b,\"1,234\"", "line 1: \"1,234\" could be thousands or a fraction"),
        (b"a;b;1.234\nb;c;1,5", "line 2: the numbers \"1.234\" and \"1,5\" use different marks"),
        (b"a,b\n\"c,d", "line 2: a quote is not closed"),
        (b"a,b\nZ\xFCrich,b", "line 2: byte 0xFC is not valid UTF-8"),
    ];
    for (text, message) in cases {
        let error = graph::read(&mut input(text), None).unwrap_err().to_string();
        assert!(error.starts_with(message), "{error}");
    }
}

#[test]
fn metis_without_its_name_is_never_taken_for_an_edge_list() {
    for text in ["3 3\n2 3\n1 3\n1 2\n", "4 6 0\n2 3 4\n1 3 4\n1 2 4\n1 2 3\n", "3 2\n2\n1 3\n2\n"]
    {
        assert_eq!(
            graph::read(&mut input(text), None).unwrap_err().kind(),
            ReadErrorKind::UnknownFormat,
            "{text}"
        );
        assert!(
            graph::read(&mut input(text), Some(Format::Metis)).unwrap().unweighted().vertices()
                >= 3
        );
    }
    assert!(
        graph::read(&mut input("3 2\n2\n1 3\n"), Some(Format::Metis))
            .unwrap_err()
            .to_string()
            .contains("cut short")
    );
}

#[test]
fn a_header_claims_no_memory() {
    let file = graph::read(&mut input("p td 2000000000 1\n7 1999999999\n"), None).unwrap();
    assert_eq!(
        (file.unweighted().vertices(), file.omitted_vertices(), file.label(1).to_string()),
        (2, 1_999_999_998, "1999999999".into())
    );
    assert_eq!(
        read("x", "0 4294967295\n18446744073709551615 0\n").0,
        "0-18446744073709551615 0-4294967295"
    );
}
