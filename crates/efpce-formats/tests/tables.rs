//! Payoff tables, in the forms that people save and type.

use efpce_formats::{Format, Loaded, OneMatrix, ReadOptions, read_game_with, write_game};

fn read(text: &str, one_matrix: Option<OneMatrix>) -> Result<Loaded, String> {
    let mut options = ReadOptions::default();
    options.one_matrix = one_matrix;
    read_game_with("f", text.as_bytes(), &options).map_err(|error| format!("{error}\n{text}"))
}

/// The cells, row after row.
fn cells(loaded: &Loaded) -> String {
    let cell = |payoffs: &[_]| format!("{},{}", payoffs[0], payoffs[1]);
    loaded.game.leaves().map(cell).collect::<Vec<_>>().join(" ")
}

#[test]
fn every_form_gives_the_same_payoffs() {
    for text in [
        ",left,right\nup,\"4,3\",\"0,-5\"\ndown,\"6,0\",\"1,2\"",
        "\u{feff}Game of 2024;;\r\n;;\r\n;left;right\r\nup;4,3;0,-5\r\n;;\r\ndown;6,0;1,2\r\n",
        "sep=;\n4,3;0,-5\n6,0;1,2",
        "4,3\t0,-5\n6,0\t1,2",
        "4,3 0,-5\n6,0 1,2",
        "Act;A;NA\nA;4,3;0,-5\nNA;6,0;1,2\nNote 1: none",
        "4, 3   0, −5\n6, 0   1, 2",
        "(4, 3), (0, -5)\n(6, 0), (1, 2)",
        "[4,3] [0,-5]\n[6,0] [1,2]",
        "      Stay out  Go in\nStay out  4, 3  0, -5\nGo in   6, 0  1, 2\nSource: a lecture",
        "| | l | r |\n|---|---|---|\n| u | 4, 3 | 0, -5 |\n| d | 6, 0 | 1, 2 |",
        ",0,1\n0,\"(4, 3)\",\"(0, -5)\"\n1,\"(6, 0)\",\"(1, 2)\"",
        ",left,,right,\nup,4,3,0,-5\ndown,6,0,1,2",
        "2 2\n\n4 0\n6 1\n\n3 -5\n0 2",
        "2 2\n4 0\n6 1\n3 -5\n0 2",
        "4,0\n6,1\n\n3,-5\n0,2",
        "[[(4, 3), (0, -5)], [(6, 0), (1, 2)]]",
        "A = np.array([[4, 0], [6, 1]])\nB = np.array([[3, -5], [0, 2]])",
        "u  4 3   0 -5\nd  6 0   1 2",
        "\\begin{game}{2}{2}[A][B]\n\\> l \\> r\\\\ u \\> $\\underline{4},3^*$ \\> $0,-5$\\\\\n\
         d \\> $\\frac{12}{2},0$ \\> 1,2 \\end{game}",
        "\\begin{tabular}{cc|c|c|} & & \\multicolumn{2}{c}{Bob} \\\\ & & l & r \\\\ \\cline{3-4}\n\
         \\multirow{2}*{Ann} & u & $(4,3)$ & $(0,-5)$ \\\\ & d & $(6,0)$ & $(1,2)$ \\end{tabular}",
        ",A,B,u_A,u_B\n0,u,l,4,3\n1,u,r,0,-5\n2,d,l,6,0\n3,d,r,1,2",
        "Player 1\n4 0\n6 1\nPlayer 2\n3 -5\n0 2",
        ",0,1\n0,4,0\n1,6,1\n\n,0,1\n0,3,-5\n1,0,2",
    ] {
        assert_eq!(cells(&read(text, None).unwrap()), "4,3 0,-5 6,0 1,2", "{text}");
    }
}

#[test]
fn one_matrix_needs_an_option() {
    for text in [
        "1.5,2\n3,4",
        "1.5, 2\n3, 4",
        "1,5;2\n3;4",
        ",0,1\n0,1.5,2\n1,3,4",
        "2 2\n\n3/2 2\n3 4",
        "     L  R\n0  1.5  2\n1  3.0  4",
        "     0  1\n0  1.5  2\n1  3.0  4",
        "       L  R\nname      \n10   1.5  2\n20   3.0  4",
        "        Plan 1  Plan 2\nPlan 1     1.5       2\nPlan 2       3       4",
        "2×2 Matrix{Float64}:\n 1.5  2.0\n 3.0  4.0",
        "[1.5 2; 3 4]",
    ] {
        assert!(read(text, None).is_err(), "{text}");
        let with = |kind| cells(&read(text, Some(kind)).unwrap());
        assert_eq!(with(OneMatrix::ZeroSum), "3/2,-3/2 2,-2 3,-3 4,-4", "{text}");
        assert_eq!(with(OneMatrix::Symmetric), "3/2,3/2 2,3 3,2 4,4", "{text}");
    }
    assert!(read("1,2\n3,4", None).unwrap_err().contains("`zero_sum`"));
}

#[test]
fn doubtful_readings_are_announced() {
    let notices = |text, kind| read(text, kind).unwrap().notices.join("\n");
    let zero_sum = Some(OneMatrix::ZeroSum);
    assert!(
        notices("3,1;0,5\n5,0;1,1", None)
            .contains("two payoffs, not as a number with a decimal comma")
    );
    assert!(notices("3,1;0,5\n5,0;1,1", zero_sum).contains("\"3,1\" as \"3.1\""));
    assert!(
        notices("u,1,2\nd,3,4\nTotal,4,6", zero_sum).contains("\"Total\" was read as a strategy")
    );
    assert!(notices(",0,1\n0,1,2\n1,3,4", zero_sum).contains("line 1 was read as the labels"));
    assert!(notices("# 5 6\n1 2\n3 4", zero_sum).contains("line 1 has a number outside"));
    assert_eq!(notices("(3, 1);(0, 5)\n(5, 0);(1, 1)", None), "");
}

#[test]
fn a_spoilt_table_is_refused_with_the_place_and_cause() {
    let zero_sum = Some(OneMatrix::ZeroSum);
    for (text, kind, expected) in [
        ("1,1;2,2\n3,3", None, "f:2:1: this row has 1 cell"),
        ("u;;2,2\nd;3,3;", None, "is a cell empty?"),
        ("u;1,1;2,2\nd;N/A;4,4", None, "f:2:3: \"N/A\" stands where"),
        ("u;1,1;2,2\nd;x;y", None, "f:2:3: \"x\" stands where"),
        ("u;1;2\nd;3,3;4,4", None, "f:1:3: \"1\" stands where"),
        (";l;r\nu;1x;2\nd;3x;4", zero_sum, "f:2:3: \"1x\" stands where"),
        ("0 -1\n1 0 -1\n-1 1 0", zero_sum, "f:1:1: this row has 2 cells"),
        ("u 3\nm 1 2\nd 4 5", zero_sum, "f:1:3:"),
        ("5 0   2 0\n0 2   0 5", None, "`layout = pairs` or `layout = matrices`"),
        (",L,R\n0,3,\n1,4,", zero_sum, "the cell below \"R\" is empty"),
        (",L,R\n-,-,-\n0,3,0\n1,4,1", zero_sum, "f:2:"),
        (",X,Y,,X,Y\nX,5,nan,,2,0\nY,0,2,,0,5", None, "f:2:5:"),
        ("50%,40\n60%,50%", zero_sum, "not in the unit"),
        ("Player 2\n1 2\n3 4\nPlayer 1\n5 6\n7 8", None, "must come first"),
        (",l,r\nu,1,2\nd,3,4\n\n,r,l\nu,1,2\nd,3,4", None, "the same columns"),
        ("[[[1, 2], [3, 4]], [[5, 6], [7, 8]]]", None, "three axes"),
        (";a;b;c;d\nu;1,1;2,2", None, "the cell below \"c\" is empty"),
        ("(1,2,3) (4,5,6)", None, "more than two numbers"),
        ("2 2\n\n4 0\n5 1\n\n4 5", None, "followed by 3 rows"),
        ("4 0\n5 1\n\n4 5\n0 1", zero_sum, "a second matrix"),
        ("1,200;2\n3;4", zero_sum, "decimals or thousands"),
        ("1.200;2,5\n3;4", zero_sum, "other cells have decimal commas"),
        ("1 2 3\n4 5 6", Some(OneMatrix::Symmetric), "2 by 3"),
    ] {
        let error = read(text, kind).unwrap_err();
        assert!(error.contains(expected), "{error}");
    }
}

#[test]
fn a_written_table_comes_back_and_holds_no_formula() {
    let nfg = r#"NFG 1 R "Game (1)" { "Ann" "" } { { "=1+1" "3,1" } { "a \"b\"" "7" "" } } "Note"
                 1 -1/2  2 0  3 4  5 6  7 8  9 10"#;
    let game = read(nfg, None).unwrap().game;
    let text = write_game(&game, Format::Csv).unwrap();
    assert!(text.contains("\"'=1+1\""), "{text}");
    assert_eq!(read(&text, None).unwrap().game, game, "{text}");
}
