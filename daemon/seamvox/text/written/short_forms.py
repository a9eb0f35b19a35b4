"""The tables of abbreviations. They load with the scanner, since a short form can look like any plain word."""

from seamvox.text.written.tables import table, word_set

MONTH_NAMES = "January February March April May June July August September October November December".split()
MONTHS = {form: name for name in MONTH_NAMES for form in (name, name[:3])} | {"Sept": "September"}
DAYS = table("""
    Mon|Monday Monday, Tue|Tues|Tuesday Tuesday, Wed|Weds|Wednesday Wednesday, Thu|Thur|Thurs|Thursday Thursday,
    Fri|Friday Friday, Sat|Saturday Saturday, Sun|Sunday Sunday
""")
STREETS = table("""
    St street, Dr drive, Ave|Av avenue, Rd road, Blvd boulevard, Ln lane, Ct court, Pl place, Sq square, Hwy highway,
    Pkwy parkway, Ter|Terr terrace, Cir circle, Cres crescent, Trl trail, Fwy freeway, Expy expressway, Tpke turnpike
""")
OLD_STATES = table("""
    Ala Alabama, Ariz Arizona, Calif California, Colo Colorado, Conn Connecticut, Fla Florida, Ga Georgia, Ill Illinois,
    Ind Indiana, Kan Kansas, Ky Kentucky, Md Maryland, Mass Massachusetts, Mich Michigan, Minn Minnesota, Mo Missouri,
    Neb Nebraska, Nev Nevada, Okla Oklahoma, Ore Oregon, Pa Pennsylvania, Tenn Tennessee, Tex Texas, Vt Vermont,
    Va Virginia, Wash Washington, Wis Wisconsin, Wyo Wyoming
""")

# Something always follows these, so their dot ends no sentence.
LEADING = table("""
    Mr mister, Mrs missus, Ms miz, Mx mix, Messrs messers, Drs doctors, Mme madame, Mlle mademoiselle, Prof professor,
    Mt mount, Capt captain, Lt lieutenant, Sgt sergeant, Cpl corporal, Pvt private, Cmdr|Cdr commander,
    Supt superintendent, Insp inspector, Atty attorney, vs|Vs versus, e.g|E.g|eg for example,
    i.e|I.e|ie that is, cf|Cf compare, viz namely, approx|Approx approximately, a.k.a|aka AKA, Attn|attn attention,
    Fwd|fwd forward, incl|Incl including, excl|Excl excluding, esp especially
""")
# These are other words too, and are titles only with a dot and before a name.
TITLES = table("""
    Gen general, Rev reverend, Col colonel, Gov governor, Sen senator, Rep representative, Pres president, Maj major,
    Adm admiral, Hon honorable, Fr father, Det detective, Amb ambassador, Sec secretary, Ft fort, Pt point, Ste saint,
    Assoc associate, Lieut lieutenant, Brig brigadier, v versus, feat|ft featuring
""")
BEFORE_NUMBER = table("""
    No|no|NO|Nr number, Nos|nos numbers, Fig|fig figure, Figs figures, Vol|vol volume, p|pg|Pg page, pp pages,
    Ch|ch|Chap chapter, Sec|sec|Sect section, Apt|apt apartment, Ste suite, Rm|rm room, Fl floor, Rte|Rt route,
    Ext|ext extension, Tel|tel telephone, Eq|eq equation, Art article, para|Para paragraph, Ep|ep episode, Op opus,
    Pt|pt part, c|ca circa, Est|est established, Ver|ver|v version, Rev|rev revision, Ref|ref reference,
    Exp|exp expires, b born, d died, pop|Pop population, Max|max max, Min|min minimum
""")
# These mean the same wherever they stand, with a dot or without.
ALWAYS = table("""
    etc|Etc et cetera, Jr|Jnr junior, Sr|Snr senior, Inc incorporated, Ltd limited, Corp corporation, Bros brothers,
    Dept|dept department, Govt|govt government, Univ university, Assn association, Intl|intl international,
    Natl national, Bldg|bldg building, appt|Appt appointment, acct|Acct account, amt|Amt amount, avg|Avg average,
    qty|Qty quantity, misc|Misc miscellaneous, mgr|Mgr manager, mgmt management, asst|Asst assistant, Esq esquire,
    msg|Msg message, msgs messages, pkg package, mtg meeting, Mtn mountain, hrs|Hrs hours, mins minutes, secs seconds,
    yrs years, yr year, wk week, wks weeks, lbs pounds, tsp teaspoon, tbsp|Tbsp tablespoon, pls|plz|Pls|Plz please,
    thx|Thx thanks, ppl people, tmrw tomorrow, bday birthday, Xmas|xmas Christmas, nvm never mind, btw|Btw by the way,
    idk|Idk IDK, imo IMO, omg|Omg OMG, fyi|Fyi FYI, asap ASAP, faq FAQ, diy DIY, api API, url URL, usb USB, cpu CPU,
    gpu GPU, ui UI, uk UK, usa USA, ip IP, ok|Ok okay, wifi|Wifi why fie, json jason, mph miles per hour,
    km kilometers, kg kilograms, oz ounces, Blvd boulevard, Rd road, Hwy highway, Pkwy parkway
""")
# These are short forms only with their dot.
WITH_DOT = table("""
    Co company, est|Est estimated, Inst institute, cont|Cont continued, orig originally, ea each, elev|Elev elevation,
    diam diameter, dist|Dist distance, doz dozen, mfg|Mfg manufacturing, prev|Prev previous, addr|Addr address,
    abbr|abbrev abbreviation, wt|Wt weight, ht|Ht height, pkgs packages, Mts mountains, Hosp hospital,
    y.o years old
""")
# These are said as they are written, and their dot may or may not end a sentence.
KEPT = word_set("al ibid temp Temp ed eds")

_SHORT_NAMES = {form for names in (MONTHS, DAYS) for form, name in names.items() if form != name}
_BARE = {*_SHORT_NAMES, *STREETS, *LEADING, *ALWAYS, *word_set("Apt Ste Rm Rte Ext ext Tel Vol Rs")}
_BARE |= word_set("feb apr aug sept oct nov dec tues thurs fri ii iii iv I Ctrl Alt Shift Cmd Esc Del Ins")
_DOTTED = {*_BARE, *TITLES, *BEFORE_NUMBER, *WITH_DOT, *KEPT, *OLD_STATES}
# Runs of letters, with any dot after them, that the scanner must not take for plain words.
SUSPECTS = frozenset({*_BARE, *(form + "." for form in _DOTTED)})
