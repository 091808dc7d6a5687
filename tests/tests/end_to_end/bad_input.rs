use crate::harness::Desk;

#[test]
fn bad_flags_exit_2_with_the_value_and_the_remedy() {
    let desk = Desk::new();
    for (flags, words) in [
        ("--beta 1.1:1.0", &["reversed", "1:1.1"][..]),
        ("--beta 1:1", &["1:1", "empty"]),
        ("--beta nan:1", &["NaN", "two numbers"]),
        ("--beta 1", &["LO:HI"]),
        ("--beta 1:1e9", &["unreachable"]),
        ("--plaquette 0.9:1.2", &["0.9:1.2", "unreachable", "between -1 and 1"]),
        ("--target-error 0", &["target_error = 0", "positive"]),
        ("--target-error NaN", &["NaN", "positive"]),
        ("--max-time -3", &["-3", "90s"]),
        ("--max-time 12:30", &["12h30m or 12m30s"]),
        ("--model u2", &["u2", "potts10"]),
        ("--parameter mass=1", &["`mass`", "it has none"]),
        ("--parameter mass", &["NAME=VALUE"]),
        ("--energy 0.5:1", &["0.5:1", "unreachable"]),
        ("--threads 0", &["threads = 0", "use 1"]),
        ("--observables wilson_9x9", &["wilson_9x9", "shortest extent"]),
        ("--observables polyakow", &["polyakow", "polyakov"]),
    ] {
        desk.refused(&format!("run --lattice 4x4x4x4 {flags}"), words);
    }
    desk.refused("run", &["--lattice"]);
    desk.refused("run --lattice 8x0x8x8", &["8x0x8x8", "2 or more"]);
    desk.refused("run --lattice 160x160x160x160", &["GB of memory", "smaller lattice"]);
    desk.refused("run --lattice 1000x1000x1000x1000", &["GB"]);
    desk.refused("run missing.toml", &["missing.toml"]);
    for command in ["analyze", "verify", "status", "fit", "report"] {
        desk.refused(&format!("{command} nowhere"), &["nowhere"]);
    }
    assert!(!desk.path("runs").exists() && !desk.path("nowhere").exists());
}

#[test]
fn bad_run_files_exit_2_with_the_key_and_the_remedy() {
    let desk = Desk::new();
    for (text, words) in [
        ("target_eror = 1e-4", &["`target_eror`", "Did you mean `target_error`"][..]),
        ("repeats = 4", &["`repeats` under [schedule]"]),
        ("[windows]\nseed = 4", &["`seed`, above the first section"]),
        ("[shedule]\nsweeps = 4", &["shedule.sweeps", "`sweeps` under [schedule]"]),
        ("[schedule]\nN_B = 0", &["repeats = 0", "use 1"]),
        ("[schedule]\nsweeps = -3", &["-3", "schedule.sweeps"]),
        ("[windows]\ncount = 0", &["count = 0", "use 2"]),
        ("[windows]\ncount = 900000000", &["GB of memory", "fewer windows"]),
        ("[windows]\noverlap = nan", &["overlap = NaN", "0.9"]),
        ("beta = [nan, 1.0]", &["NaN", "beta"]),
        ("beta = []", &["[LO, HI]", "beta"]),
        ("beta = [1, 2]\nplaquette = [0.5, 0.6]", &["keep one"]),
        ("kernel = 'avx9'", &["avx9", "avx2"]),
        ("max_time = 12:30", &["12h30m or 12m30s"]),
        ("version = 3", &["upgrade"]),
        ("seed = ", &["line 2"]),
    ] {
        desk.write("bad.toml", format!("lattice = '4x4x4x4'\n{text}"));
        desk.refused("run bad.toml", words);
    }
    assert!(!desk.path("runs").exists());
}

#[test]
fn a_range_that_the_lattice_cannot_reach_can_be_corrected_in_place() {
    let desk = Desk::new();
    // An odd number of plaquettes in a plane cannot all be -1.
    desk.refused(
        "run --lattice 3x3 --plaquette -0.999:-0.99 --out run",
        &["-0.999:-0.99", "out of reach"],
    );
    desk.ok("run --lattice 3x3 --plaquette 0:0.5 --rounds 5 --out run");
}

#[test]
fn changed_physics_and_foreign_folders_are_refused_and_left_alone() {
    let desk = Desk::new();
    desk.ok("run small.toml --rounds 5 --out run");
    let before = desk.read("run/results.json");
    desk.write("sweeps.toml", "[schedule]\nsweeps = 9");
    for (change, words) in [
        ("--seed 2", ["`seed` is 1", "now it is 2"]),
        ("--lattice 4x4x4x6", ["`lattice`", "4x4x4x6"]),
        ("--plaquette 0.4:0.7", ["`plaquette`", "0.76"]),
        ("--observables wilson_1x1", ["`observables`", "polyakov"]),
        ("sweeps.toml", ["`schedule.sweeps` is 6", "now it is 9"]),
    ] {
        desk.refused(&format!("run {change} --out run"), &words);
    }
    assert_eq!(desk.read("run/results.json"), before);

    for name in ["thesis.tex", "run.toml", "results.json"] {
        desk.write(&format!("{name}-folder/{name}"), "mine");
        for command in ["run small.toml", "merge run", "analyze run"] {
            desk.refused(&format!("{command} --out {name}-folder"), &["will not be overwritten"]);
        }
        desk.refused(
            &format!("report run --out {name}-folder/{name}"),
            &["will not be overwritten"],
        );
        assert_eq!(std::fs::read_dir(desk.path(&format!("{name}-folder"))).unwrap().count(), 1);
        assert_eq!(desk.read(&format!("{name}-folder/{name}")), "mine");
    }
}

#[test]
fn run_files_as_people_save_them_read_like_the_clean_one() {
    let desk = Desk::new();
    let clean = "# Größe\nlattice = \"4x4\"\nrounds = 3\n[schedule]\nrobbins_monro = 2\n";
    let utf16: Vec<u8> =
        format!("\u{feff}{clean}").encode_utf16().flat_map(u16::to_le_bytes).collect();
    let latin1: Vec<u8> = clean.chars().map(|c| c as u8).collect();
    let files =
        [clean.into(), format!("\u{feff}{}", clean.replace('\n', "\r\n")).into(), utf16, latin1];
    for (index, file) in files.iter().enumerate() {
        desk.write("saved.toml", file);
        desk.ok(&format!("run saved.toml --out {index}"));
        assert_eq!(desk.read(&format!("{index}/run.toml")), desk.read("0/run.toml"));
    }
}

#[test]
fn values_as_people_type_them_read_like_the_plain_ones() {
    let desk = Desk::new();
    desk.ok("run --lattice 4x4 --beta -0.5:1 --target-error 5e-1 --max-time 7200 --out plain");
    desk.ok("run --lattice 4^2 --beta −0.5:1 --target-error 5e−1 --max-time 2H --out flags");
    desk.write(
        "typed.toml",
        "lattice = '4,4'\nbeta = [−0.5, 1] # it's pasted\ntarget_error = 5e−1\n\
         max_time = 02:00:00\nout = 'a−b'",
    );
    desk.ok("run typed.toml");
    for folder in ["flags", "a−b"] {
        assert_eq!(desk.read(&format!("{folder}/run.toml")), desk.read("plain/run.toml"));
    }
    assert_eq!(desk.json("analyze plain --beta −0.25")["at_beta"][0]["beta"], -0.25);
}

#[test]
fn a_run_folder_as_the_argument_resumes_in_place() {
    let desk = Desk::new();
    desk.ok("run small.toml --rounds 6 --out whole");
    desk.ok("run small.toml --rounds 3 --out run");
    assert!(desk.ok("run run --rounds 6").1.contains("resuming"));
    desk.write("unsaved/run.toml", desk.read("whole/run.toml"));
    desk.ok("run unsaved");
    for folder in ["run", "unsaved"] {
        assert_eq!(desk.record(folder), desk.record("whole"));
    }
    desk.refused("run run --out other", &["resumes in place", "run.toml"]);
    desk.write("notes/thesis.tex", "mine");
    desk.refused("run notes", &["notes holds no run"]);
    assert!(!desk.path("runs").exists() && !desk.path("other").exists());
}
