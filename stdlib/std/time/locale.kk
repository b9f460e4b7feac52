// The names and patterns with which a language writes dates and times.
module std/time/locale

// The names of days start with Monday. The formats are what `format` puts for `t`, `tt`, and `L` to `LLLL`.
pub struct time-locale(
  lang-name : string,
  day-names : list<string>,
  month-names : list<string>,
  month-names-short : list<string> = month-names.cut-to(3),
  day-names-short : list<string> = day-names.cut-to(3),
  day-names-min : list<string> = day-names.cut-to(2),
  format-t : string = "HH:mm",
  format-tt : string = "HH:mm:ss",
  format-l : string = "YYYY-MM-DD",
  format-ll : string = "D MMMM YYYY",
  format-lll : string = "D MMMM YYYY t",
  format-llll : string = "dddd D MMMM YYYY t"
)

fun cut-to(names : list<string>, length : int) : list<string>
  names.map(fn(name : string) name.first(length).string)

fun words(text : string) : list<string>
  text.split(" ")

val english-days : list<string> = words("Monday Tuesday Wednesday Thursday Friday Saturday Sunday")
val english-months : list<string> = words("January February March April May June July August September October November December")

// English, with the month before the day in numeric dates, and a 12-hour clock.
pub val time-locale-en : time-locale = Time-locale("en", english-days, english-months,
    format-t = "h:mmaa", format-tt = "h:mm:ssaa", format-l = "MM/DD/YYYY", format-llll = "dddd, D MMMM YYYY t")

// English, with numeric dates and clocks as in ISO 8601.
pub val time-locale-en-iso : time-locale = Time-locale("en-iso", english-days, english-months,
    format-lll = "D MMMM YYYY, tt", format-llll = "dddd, D MMMM YYYY, tt")

// French.
pub val time-locale-fr : time-locale = Time-locale("fr",
    words("lundi mardi mercredi jeudi vendredi samedi dimanche"),
    words("janvier février mars avril mai juin juillet août septembre octobre novembre décembre"),
    words("janv. févr. mars avr. mai juin juil. août sept. oct. nov. déc."),
    words("lun. mar. mer. jeu. ven. sam. dim."),
    words("Lu Ma Me Je Ve Sa Di"),
    format-l = "DD/MM/YYYY")

// German.
pub val time-locale-de : time-locale = Time-locale("de",
    words("Montag Dienstag Mittwoch Donnerstag Freitag Samstag Sonntag"),
    words("Januar Februar März April Mai Juni Juli August September Oktober November Dezember"),
    words("Jan. Febr. Mrz. Apr. Mai Jun. Jul. Aug. Sept. Okt. Nov. Dez."),
    words("Mo. Di. Mi. Do. Fr. Sa. So."),
    format-l = "DD.MM.YYYY", format-ll = "D. MMMM YYYY", format-lll = "D. MMMM YYYY t",
    format-llll = "dddd, D. MMMM YYYY t")

// Spanish.
pub val time-locale-es : time-locale = Time-locale("es",
    words("lunes martes miércoles jueves viernes sábado domingo"),
    words("enero febrero marzo abril mayo junio julio agosto septiembre octubre noviembre diciembre"),
    format-t = "H:mm", format-tt = "H:mm:ss", format-l = "DD/MM/YYYY", format-ll = "D 'de' MMMM 'de' YYYY",
    format-lll = "D 'de' MMMM 'de' YYYY H:mm", format-llll = "dddd, D 'de' MMMM 'de' YYYY H:mm")

// Dutch.
pub val time-locale-nl : time-locale = Time-locale("nl",
    words("maandag dinsdag woensdag donderdag vrijdag zaterdag zondag"),
    words("januari februari maart april mei juni juli augustus september oktober november december"),
    words("jan feb mrt apr mei jun jul aug sep okt nov dec"),
    words("ma. di. wo. do. vr. za. zo."),
    words("Ma Di Wo Do Vr Za Zo"),
    format-l = "DD-MM-YYYY")

// The locale for a name such as `de`, `de-CH` or `de_DE.UTF-8`. An unknown language gives `time-locale-en-iso`.
pub fun get-time-locale(locale : string) : time-locale
  val name = locale.to-lower
  val language = name.list.take-while(fn(c : char) c.is-alpha).string
  val known = [time-locale-en, time-locale-fr, time-locale-de, time-locale-es, time-locale-nl]
  known.find(fn(each : time-locale) name != "en-iso" && each.lang-name == language).default(time-locale-en-iso)
