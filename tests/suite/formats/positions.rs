//! Tables of positions, as spreadsheets and scripts save them.

use discplan::Point;
use discplan::formats::parse_positions;

#[test]
fn every_spelling_gives_the_same_positions() {
    let expected = [Point::new(1.5, -2.0), Point::new(1200.25, 4.0)];
    let texts = [
        "1.5,-2\n1200.25,4",
        "\u{feff}x,y\r\n1.5,-2\r\n\r\n,\r\n1200.25,4\r\n",
        "1.5, -2\r1200.25, 4\r",
        "Docks, 2024\n\nid,Y [m],X [m]\n1,-2,1.5\n2,4,1200.25\n",
        "Startplätze;;\nName;x;y\nA;1,5;−2\nB;1.200,25;4\n",
        "sep=;\n1,5;-2\n1 200,25;4\n",
        "\"1,5\",\"-2\"\n\"1200,25\",\"4\"\n",
        "x\ty\n1.5\t-2\n1,200.25\t4\n",
        "# x y\n1.5e0  -2.0e0\n# a note\n1.20025e3 4\n",
        "1,5 -2\n1200,25 4\n",
        ",0,1\n0,1.5,-2\n1,1200.25,4\n",
        "A,1.5,-2\nB,1200.25,4\n",
        "PosY,PosX\n-2,1.5\n4,1200.25\n",
        "ycoord,xcoord\n-2,1.5\n4,1200.25\n",
        "N,E\n-2,1.5\n4,1200.25\n",
        "V1,V2\n1.5,-2\n1200.25,4\n",
        "velX,velY,x,y\n0,0,1.5,-2\n0,0,1200.25,4\n",
        "lat,lon,alt\n-2,1.5,0\n4,1200.25,0\n",
    ];
    for text in texts {
        let utf16 = |mark: &str| {
            mark.encode_utf16()
                .chain(text.trim_start_matches('\u{feff}').encode_utf16())
                .collect::<Vec<_>>()
        };
        let little = utf16("\u{feff}")
            .into_iter()
            .flat_map(u16::to_le_bytes)
            .collect();
        let big = utf16("").into_iter().flat_map(u16::to_be_bytes).collect();
        for bytes in [text.as_bytes().to_vec(), little, big] {
            assert_eq!(parse_positions(&bytes).expect(text), expected, "{text}");
        }
    }
    assert_eq!(
        parse_positions(b"Pl\xe4tze\nx;y\n1,5;-2\n1200,25;4").unwrap(),
        expected
    );
}

#[test]
fn what_could_be_misread_is_refused() {
    for (text, message) in [
        (
            "1,2\n\n3,four\n",
            "line 3, column 2: \"four\" is not a finite number",
        ),
        ("1,2O\n3,4\n", "line 1, column 2"),
        ("x,y\nnan,1\n", "line 2, column 1"),
        ("x,y\n1,2\n#N/A,#N/A\n3,4\n", "line 3, column 1"),
        ("1,2\n3,\n", "line 2, column 2: the coordinate is missing"),
        (
            "0,1,2\n1,3,4\n",
            "line 1: there are 3 numbers; add a header",
        ),
        (
            "x,y\n1,5,2,5\n",
            "line 2: there are more cells than the 2 headings",
        ),
        (
            "1,5;2\n3.25;4\n",
            "line 2, column 1: \"3.25\" does not use `,`",
        ),
        ("1,234\t5\n", "may mark decimals or thousands"),
        (
            "name,x,y\nA,1,2\nTotal,1,2\n",
            "line 3: a total is no position",
        ),
        ("id,x\n1,20\n", "line 1: the header has \"id\" and \"x\""),
        ("row,col\n1,20\n", "name one column x and one y"),
        ("x1,y1,x2,y2\n1,2,3,4\n", "name one column x and one y"),
        ("x,y\n", "found no positions"),
        ("", "found no positions"),
    ] {
        let error = parse_positions(text.as_bytes())
            .expect_err(text)
            .to_string();
        assert!(error.contains(message), "{text:?} gave {error}");
    }
}
