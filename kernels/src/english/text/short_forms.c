/* Abbreviations: titles, Latin, labels before a number, streets and the points of the compass. */
#include "english/text/internal/text.h"

/* Something always follows these, so their dot ends no sentence. */
static const char LEADING[] =
    "Mr|MR mister, Mrs|MRS missus, Ms miz, Mx mix, Messrs messers, Drs doctors, Mme madame, Mlle mademoiselle, "
    "Prof professor, Mt mount, Capt captain, Lt lieutenant, Sgt sergeant, Cpl corporal, Pvt private, "
    "Cmdr|Cdr commander, Supt superintendent, Insp inspector, Atty attorney, vs|Vs|VS versus, e.g|E.g|eg for example, "
    "i.e|I.e|ie that is, cf|Cf compare, viz namely, approx|Approx|APPROX approximately, a.k.a|aka AKA, "
    "Attn|attn attention, Fwd|fwd forward, incl|Incl including, excl|Excl excluding, esp especially";

/* These are other words too, and are titles only with a dot and before a name. */
static const char TITLES[] =
    "Gen general, Rev reverend, Col colonel, Gov governor, Sen senator, Rep representative, Pres president, "
    "Maj major, Adm admiral, Hon honorable, Fr father, Det detective, Amb ambassador, Sec secretary, Ft fort, "
    "Pt point, Ste saint, Assoc associate, Lieut lieutenant, Brig brigadier, v versus, feat|ft featuring";

static const char BEFORE_NUMBER[] =
    "No|no|NO|Nr number, Nos|nos numbers, Fig|fig figure, Figs figures, Vol|vol volume, p|pg|Pg page, pp pages, "
    "Ch|ch|Chap chapter, Sec|sec|Sect section, Apt|apt apartment, Ste suite, Rm|rm room, Fl floor, Rte|Rt route, "
    "Ext|ext extension, Tel|tel telephone, Eq|eq equation, Art article, para|Para paragraph, Ep|ep episode, Op opus, "
    "Pt|pt part, c|ca circa, Est|est established, Ver|ver|v version, Rev|rev revision, Ref|ref reference, "
    "Exp|exp expires, b born, d died, pop|Pop population, Max|max max, Min|min minimum";
static const char NEEDS_NO_DOT[] = "Apt Ste Rm Rte Ext ext Tel Vol Fl Ft Pt";
static const char AFTER_NUMBER[] =
    "lg|lge|Lg large, med|Med medium, sm|sml|Sm small, pkt packet, ctn carton, btl bottle, env envelope";

/* These mean the same wherever they stand, with a dot or without. */
static const char ALWAYS[] =
    "etc|Etc et cetera, Jr|Jnr junior, Sr|Snr senior, Inc incorporated, Ltd limited, Corp corporation, Bros brothers, "
    "Dept|dept department, Govt|govt government, Univ university, Assn association, Intl|intl international, "
    "Natl national, Bldg|bldg building, appt|Appt appointment, acct|Acct account, amt|Amt amount, avg|Avg average, "
    "qty|Qty quantity, misc|Misc miscellaneous, mgr|Mgr manager, mgmt management, asst|Asst assistant, Esq esquire, "
    "msg|Msg message, msgs messages, pkg package, mtg meeting, Mtn mountain, pls|plz|Pls|Plz please, thx|Thx thanks, "
    "ppl people, tmrw tomorrow, bday birthday, Xmas|xmas Christmas, nvm never mind, btw|Btw by the way, idk|Idk IDK, "
    "imo IMO, omg|Omg OMG, fyi|Fyi FYI, asap ASAP, faq FAQ, diy DIY, api API, url URL, usb USB, cpu CPU, gpu GPU, "
    "ui UI, uk UK, usa USA, ip IP, ok|Ok okay, wifi|Wifi why fie, json jason, Blvd boulevard, Rd road, Hwy highway, "
    "Pkwy parkway, Jct junction, Ctr center, Hts heights, Brg bridge, y/y year on year, Hrs hours, w/|W/ with, w/o|W/O "
    "without, w/in within, b/c because, c/o care of, "
    "n/a|N/A not applicable, y/o year old, A/C|a/c AC, I/O IO, P/E PE, b/w between, Y/N|y/n Y or N, s/he she or he, "
    "TL;DR|tl;dr TLDR, pct percent, mln million, bln billion, dlr dollar, dlrs dollars, cts cents, stg sterling, qtr "
    "quarter, bbls barrels";
static const char ALWAYS_UNITS[] = "hrs mins secs yrs yr wk wks lbs tsp tbsp Tbsp mph km kg oz bbl";

/* These are short forms only with their dot, which may or may not end a sentence. */
static const char WITH_DOT[] =
    "Co company, est|Est estimated, Inst institute, cont|Cont continued, orig originally, ea each, "
    "elev|Elev elevation, diam diameter, dist|Dist distance, doz dozen, mfg|Mfg manufacturing, prev|Prev previous, "
    "addr|Addr address, abbr|abbrev abbreviation, wt|Wt weight, ht|Ht height, pkgs packages, Mts mountains, "
    "Hosp hospital, y.o years old, al al, ibid ibid, temp|Temp temp, ed ed, eds eds";

static const char STARTERS[] =
    "The This That These Those There Then It He She We They You I But And So If In On At When What Why How Who Now My "
    "His Her Our Their Your Please Do Is Are No Yes After However A An For As To It's I'm We're Don't Turn Take Go "
    "Call See Thanks Thank Some Many Most Next Also Let Let's Can Will Did Here Where Continue Keep All One Each Both "
    "Not";
static const char BEFORE_PEOPLE[] = "Visit Ask Dear Meet Tell Hello Hi With From Near Email Text Contact Good";

static const char COMPASS[] =
    "N north, S south, E east, W west, NE northeast, NW northwest, SE southeast, SW southwest, NNE north northeast, "
    "ENE east northeast, ESE east southeast, SSE south southeast, SSW south southwest, WSW west southwest, "
    "WNW west northwest, NNW north northwest";
static const char HEADINGS[] = "wind winds from the heading head facing face bearing moving gusts toward towards go";

bool is_starter(svx_text word) { return is_exactly_among(word, STARTERS); }

static bool follows_number(token *t) { return t->last.kind >= KIND_COUNT && is_digit(last_of(previous_word(t))); }

static bool is_label_of_number(token *t, svx_text written, bool has_dot) {
    const bool needs_no_dot = is_exactly_among(written, NEEDS_NO_DOT);
    if ((!has_dot && !needs_no_dot) || (follows_number(t) && !is_among(written, "apt ext"))) return false;
    if (is_among(written, "no") && follows(t, "said say says answer answered is was or voted replied", 1)) return false;
    if (is_among(written, "b c d")) return sees(t, "_###"); /* only a year tells these from letters */
    if (sees(t, "_#|_(#|_+#") || (text_is(written, "no") && sees(t, " of>"))) return true;
    if (!sees(t, " ")) return false;
    if (byte_at(t, t->at + 1) == '#') return true;
    return is_title_case(written) && !text_is(written, "No") && sees(t, " II| IV| IX| V>| VI| X>| XI| XV| XX");
}

static bool is_title(token *t, svx_text written) {
    const svx_text name = word_after(t);
    return !follows_number(t) && is_capital(first_of(name)) && !is_starter(name) &&
           (is_title_case(written) || is_title_case(previous_word(t)));
}

/* A forecast's "H: 68° L: 50°", and "Hi 68 Lo 50". */
static bool read_high_or_low(token *t, svx_text letters) {
    const char *at = t->at;
    if (!is_exactly_among(letters, "H L Hi Lo") || !take(t, letters.n_bytes == 1 ? ":" : ":| ")) return false;
    take(t, "_-|_");
    const bool is_temperature = take_digits(t).n_bytes && (sees(t, "°| Lo>| L:| / Lo>") || text_is(letters, "Lo"));
    t->at = at + (is_temperature && *at == ':');
    if (is_temperature) say(t, *t->start == 'H' ? "high" : "low");
    return is_temperature;
}

bool read_short_form(token *t) {
    const svx_text letters = take_letters(t);
    if (letters.n_bytes > 6) return false;
    if (letters.n_bytes <= 2 && read_high_or_low(t, letters)) return true;
    if (letters.n_bytes <= 2) {
        while (sees(t, ".g>|.e>|.k>|.a>|.o>")) t->at += 2;
        if (sees(t, "/|;") && t->at++ && take_letters(t).n_bytes > 2) t->at = letters.bytes + letters.n_bytes + 1;
        if (!look_up(ALWAYS, text_between(t->start, t->at)).bytes && !is_one_of(letters.bytes[letters.n_bytes], "."))
            t->at = letters.bytes + letters.n_bytes;
    }
    const svx_text written = text_between(t->start, t->at);
    if (last_of(written) == '/') return say_entry(t, look_up(ALWAYS, written));
    if (is_among(written, "th") && !is_attached(t) && take(t, "'")) return say(t, "the"), true;
    if (is_exactly_among(written, "Inc Corp Ltd Jr") && take(t, "'s>|.'s>")) {
        say_entry(t, look_up(ALWAYS, written));
        return spoken_append(&t->said, "'s", 2), true;
    }
    if (!sees(t, ">") || (peek(t) == '\'' && is_lower(byte_at(t, t->at + 1)))) return false;
    const bool has_dot = take(t, ".");
    if (say_entry(t, look_up(LEADING, written))) return true;
    if (has_dot || is_exactly_among(written, NEEDS_NO_DOT)) {
        const svx_text label = look_up(BEFORE_NUMBER, written), title = look_up(TITLES, written);
        if (label.bytes && is_label_of_number(t, written, has_dot)) return say_entry(t, label);
        if (title.bytes && is_title(t, written)) return say_entry(t, title);
    }
    t->at -= has_dot;
    t->facts.dot = is_lower(first_of(written)) ? DOT_BEFORE_CAPITAL : DOT_BEFORE_STARTER;
    if (say_entry(t, look_up(ALWAYS, written))) {
        if (is_among(written, "ok wifi json") || t->said.bytes[0] == WORDS_LETTERS) t->facts.dot = DOT_ALWAYS;
        return true;
    }
    if (follows_number(t) && say_entry(t, look_up(AFTER_NUMBER, written))) return true;
    if (has_dot && say_entry(t, look_up(WITH_DOT, written))) return true;
    if (!is_exactly_among(written, ALWAYS_UNITS)) return false;
    t->at = t->start;
    return read_unit(t, !follows(t, "a an one per each every this next last half", 1));
}

/* "U.S.A" and "Ph.D", without their last dot. */
bool read_dotted_letters(token *t) {
    char letters[16];
    int n = 0, n_parts = 0;
    for (const char *end = t->at; n < 14 && (!n_parts || take(t, ".")); n_parts++) {
        const svx_text part = take_word(t);
        if (!(part.n_bytes == 1 && !is_digit(part.bytes[0])) && !is_exactly_among(part, n_parts ? "Sc" : "Ph Ed")) {
            t->at = end;
            break;
        }
        memcpy(letters + n, part.bytes, (size_t)part.n_bytes);
        n += part.n_bytes;
        end = t->at;
    }
    if (n_parts < 2) return false;
    say_letters(t, (svx_text){letters, n});
    if (take(t, ".'s>|'s>"))
        spoken_append(&t->said, "'s", 2);
    else
        t->facts.dot = is_lower(letters[n - 1]) ? DOT_BEFORE_CAPITAL : DOT_BEFORE_STARTER;
    return true;
}

/* "St" and "Dr" are titles before a name, unless a house number or "onto" shows that a street's name came first. */
static bool read_title(token *t, svx_text written, bool follows_name) {
    const char *at = t->at;
    take(t, ".");
    const svx_text name = word_after(t);
    const bool precedes_name = is_capital(first_of(name)) && !is_starter(name) && !look_up(COMPASS, name).bytes &&
                               !is_exactly_among(name, "Apt Suite Ste Unit");
    const bool has_lead = is_digit(first_of(earlier_word(t, 2))) || is_among(earlier_word(t, 2), "on onto") ||
                          (t->last.kind == KIND_ORDINAL && is_digit(last_of(previous_word(t))));
    const bool is_doctor = is_among(written, "dr");
    if (precedes_name ? follows_name && has_lead : follows_name || !is_doctor) {
        t->at = at;
        return false;
    }
    if (!precedes_name) t->at = at;
    say(t, is_doctor ? "doctor" : "saint");
    return true;
}

bool read_street(token *t) {
    svx_text written = take_word(t);
    if (peek(t) == '.' && is_exactly_among(written, "ST DR")) written = text_of(*t->start == 'S' ? "St" : "Dr", 2);
    const svx_text name = street_named(written), previous = previous_word(t);
    if (!name.bytes || peek(t) == '\'') return false;
    t->facts.kind = KIND_ROAD;
    if (name.n_bytes == written.n_bytes) return say_text(t, written), true;
    const bool follows_name =
        t->last.kind == KIND_ORDINAL ||
        (is_capital(first_of(previous)) && !is_starter(previous) && !is_exactly_among(previous, BEFORE_PEOPLE));
    const bool may_be_title = is_among(written, "st dr");
    t->facts.dot = DOT_UNLESS_ADDRESS;
    if (may_be_title && read_title(t, written, follows_name)) {
        t->facts.kind = KIND_OTHER;
        return true;
    }
    say_text(t, name);
    return follows_name || may_be_title;
}

bool read_compass_point(token *t) {
    const svx_text point = take_word(t), name = look_up(COMPASS, point), previous = previous_word(t);
    if (!name.bytes || sees(t, "'|&|/|-")) return false;
    say_text(t, name);
    const char *at = t->at;
    take(t, ".");
    const svx_text next = word_after(t);
    const bool leads = (is_digit(first_of(previous)) && t->last.kind == KIND_COUNT) || is_among(previous, "on onto");
    if (leads && ((is_title_case(next) && next.n_bytes > 1 && !is_starter(next)) ||
                  (is_digit(first_of(next)) && is_lower(last_of(next)))))
        return true;
    if (!is_title_case(previous) && precedes_street(t)) return true;
    t->at = at;
    const bool follows_road = t->last.kind == KIND_ROAD && !comes_after(t, ", ") && is_blank(before_start(t, 1));
    const bool is_lettered = is_exactly_among(previous, "Avenue Ave") && !is_title_case(earlier_word(t, 2)) &&
                             t->before_last.kind != KIND_ORDINAL;
    const bool is_heading = point.n_bytes > 1 && (is_among(previous, HEADINGS) || sees(t, " of>"));
    return (follows_road && !is_lettered) || is_heading || t->last.has_bearing || follows(t, "wind winds", 4) ||
           is_among(word_after(t), "wind winds");
}
