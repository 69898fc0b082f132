package names

import "slices"

// Filler holds words that add nothing to a name.
var Filler = words(`of the de del di du des d der van nb nbr no nr num number numero nombre anz anzahl
		aantal covid 19 attributes properties`)

// phrases are pairs of words that count as one, since they mean something else than their parts: "per day" is no rate.
var phrases = [][2]string{
	{"per", "day"}, {"per", "dag"}, {"pro", "tag"}, {"per", "week"}, {"pro", "woche"}, {"as", "of"}, {"so", "far"},
	{"of", "which"}, {"current", "week"}, {"this", "week"}, {"sin", "pri"},
	{"sem", "pri"}, {"sem", "not"},
}

// Words of time.
var (
	Date = words(`date* *date *datum* fecha* data dt timestamp zeit* tijd*`)
	Day  = words(`day days tag jour dia giorno dag t time`)
	// Time is the part of Day that may head years as well.
	Time = words(`t time`)
	Week = words(`week* *week wk *woche kw mw semaine semana settimana sempri semnot`)
	// Weekday names the day of the week, as may a word of Day, alone or beside one of Week.
	Weekday = words(`weekday weekdag wochentag dow`)
	// ThisWeek names the count of a week, and not its number.
	ThisWeek = words(`currentweek thisweek`)
	// WeekMark abbreviates "week" before its number.
	WeekMark = words(`w s se ew cw sem`)
	Month    = words(`month *monat mois mes mese maand`)
	Year     = words(`year *year yr *jahr annee ano anio anno jaar`)
	Quarter  = words(`quarter qtr *quartal trimestre kwartaal`)
	Season   = words(`*season *saison temporada stagione *seizoen`)
	Period   = words(`period*`)
	Delay    = words(`delay lag verzug verzoegerung verzogerung delai retraso ritardo vertraging`)

	Start = words(`*start* *begin* commenc* from wc debut inicio inizio ini inise von ab sdate`)
	End   = words(`end *ending *ende ended weekend* to until fin fine bis eind* edate`)

	// MMWR and ISO name the two ways to number weeks. Outside English, weeks are ISO weeks unless called
	// epidemiological.
	MMWR = words(`mmwr* epi epiweek epidemiologica epidemiological cdc sempri semnot`)
	ISO  = words(`iso* *woche kw semaine semana settimana *jahr jaar annee anno calendar`)

	// Event names a date on which something happened to a case, Report one on which it became known.
	Event = words(`*onset* sympt* hospitali* admi* reference ref refdatum event* specimen* sampl* swab*
		collect* infect* death died rash *erkrank* sintom* sinpri
		prelev* preliev* ziekte* eerste*`)
	Report = words(`*report* rep notif* *melde* *meldung* *melding* gemeld* confirm* publi* declar* signal*
		segnal* rapport* received entry entered issue asof vintage snapshot regist* eingang*
		edition release`)
	// BeforeReport is Event with the names that say how counts are dated, but are too loose to choose a column by.
	BeforeReport = slices.Concat(Event, words(`episode prodrom* illness diagnos* test tested testing testdat*
		deaths occurr* *aufnahme* abstrich* proben* entnahme* sterbe* todes* deces entree ingreso* internac*
		muestra* fis defunc* fallec* muerte ricover* tampone decesso *opname* *afname* overlijd*`))
	// By stands before the kind of date in a name such as "cases by specimen date".
	By = words(`by nach par por naar`)
	// Snapshot names a date of report on which all earlier counts were published anew.
	Snapshot = words(`issue asof vintage snapshot edition release`)
	Birth    = words(`*birth* dob born geburt* naissance nacimiento nascita geboorte*`)
	// Edition names a date of the file and not of its cases.
	Edition = words(`*update* created modified version versao file *stand extract* export* download*`)
)

// Words of what is counted.
var (
	Cases = words(`case *cases *falle* *faelle* fall fallzahl* cas caso casos casi *gevallen confirm*
		bestatigt* bestaetigt* positiv* positif* positie* infections infected *infektionen *infizierte
		*erkrankungen *erkrankte contagi* besmet* infectados detections`)
	Count = words(`count counts n i value values val anzahl anz aantal wert valeur valor valore waarde
		nombre numero number num freq frequency events entries incidence reported notifications metric
		meldingen conteggio recuento observation currentweek thisweek`)

	// OtherCount names counts of something other than new cases.
	OtherCount = words(`*death* dead died deceased fatal* *tod* tote *storben* sterb* sterf* doden dece* dc
		fallec* defunc* obito* muert* morti *morts overled* recover* *genes* *geheilt* gueri* guarit* recuper*
		hosp* *hospital* ziekenhuis* icu uci intensiv* ricover* *test* vacc* activ* aktiv* attual*
		ofwhich davon`)
	Confirmed = words(`confirm* conferm* bestatigt* bestaetigt* bevestigd*`)
	Suspected = words(`suspect* probab* verdacht* sospech* sospett*`)
	// Syndromic names counts of visits for some symptoms, which no test finds, and of a sentinel system's findings.
	Syndromic = words(`ili ilitotal ari sari visits consult* sentinel*`)
	// Tests names the tests that were done. Beside it may stand the words of Done, and of Assay, which name a kind.
	Tests = words(`test tests tested testing testungen getestet* teste testes depistages pruebas tamponi testen getest`)
	Done  = words(`done performed conducted administered processed completed all results specimens samples
		durchgefuhrt* durchgefuehrt* effectu* realis* realiz* effettuat* eseguit* uitgevoerd* afgenomen`)
	Assay = words(`pcr antigen* rapid molecular* molecolar* viral lab people persons personen
		personnes personas persone`)
	Imported = words(`import*`)
	// Rate names rates, shares and averages.
	Rate = words(`per pro rate ratio percent pct taux tasa tasso *inzidenz* incidencia incidenza smooth* avg average
		mean median ma rolling moving positivity positivite positivitat prop proportion percentage share *tionrate`)
	// Share and Percent name the rates that have an upper bound.
	Share   = words(`positivity positivite positivitat prop proportion share`)
	Percent = words(`percent pct percentage`)
	// Derived names all numbers that are worked out from counts, or that counts are divided by.
	Derived = slices.Concat(Rate, words(`lower upper low high ci interval previous* pop* *einwohner* inwoners
		variazione change min max`))
	// Age and Attribute name numbers that describe a row and count nothing.
	Age       = words(`age alter* edad idade eta leeftijd*`)
	Attribute = words(`id objectid uid key code *code codice codigo fips zip plz index idx sex sexe sexo
		gender geschlecht lat latitude lon long longitude lng version run rep replicate sim series group
		region* district county state zone ward dep reg class quarter season generation infector`)
	Identity = words(`id uid case fall caso cas no nr num number nummer numero patient record row index epid uuid
		guid unique identifier person subject participant caseid patientid`)
	OneCase = words(`case fall caso patient`)
	// Person names what a row of a line list stands for.
	Person = words(`case fall caso cas patient person subject participant epid caseid patientid`)
	// Trait names what differs from person to person.
	Trait = slices.Concat(Age, words(`sex sexe sexo sesso gender geschlecht geslacht name surname`))
	// Kind names a column that says what the number of each row is.
	Kind = words(`indicator indikator indicateur indicador indicatore metric measure variable series
		parameter kennzahl target`)
	// Indicator is the part of Kind that never names groups of cases.
	Indicator = words(`indicator indikator indicateur indicador indicatore metric measure kennzahl target`)
	Unit      = words(`unit units einheit unite unidad unita eenheid`)
	Remark    = words(`note notes comment* remark* bemerk* anmerk* hinweis* opmerk* observac* source* quelle url`)

	Cumulative = words(`cum *cumul* cumsum ytd sofar kum kumul* acum* accum* running sumtotal`)
	Total      = words(`total* tot totaal* *gesamt* *sum *summe somme suma somma`)
	New        = words(`new* neu* nouveau* nouvel* nuev* nuov* novo* nieuw* today increase daily weekly perday
		perdag protag perweek prowoche *taglich* *taeglich* quotidien* diari* giornalier* dagelijks* incident`)
	Local = words(`local* lokal* domestic* autocht* autocton* indigenous inland*`)

	// Summary names a row that is worked out from the others.
	Summary = words(`mean average avg median min minimum max maximum mittel* durchschnitt* moyenne media
		promedio gemiddeld*`)
	// Whole names a group or a row that holds all the others.
	Whole = words(`total* totaal* subtotal *gesamt* sum summe all alle tous toutes todos tutti overall
		ensemble national nation nationwide world`)
)

// Words that answer whether a case was imported.
var (
	Yes = words(`1 y yes true t ja j oui si sim 是 import* travel* abroad`)
	No  = words(`0 n no not false f nein nee non nao 否 local* lokal* domestic autocht* autocton* indigenous`)
)

// Words of what tells rows apart.
var (
	Place = words(`countr* land state region* province* county district location place area territor* pays pais paese
		bundesland landkreis`)
	// Locality names the places by which cases are tabulated, with the most useful kinds first.
	Locality = slices.Concat(words(`district county landkreis kreis prefecture lga zone chiefdom municipality municipio
		commune comune gemeinde town city village ward departement departamento`), Place)
	Sex    = words(`sex sexe sexo sesso gender geschlecht geslacht`)
	Female = words(`f female females woman women girl w weiblich frau femme feminin femenino feminino mujer
		femmina v vrouw`)
	Male = words(`m male males man men boy mannlich maennlich mann h homme masculin masculino hombre maschio`)
	// People names the size of a population.
	People = words(`pop* *einwohner* *bevolkerung* inwoners inhabitants habitants habitantes abitanti poblacion residents
		people persons size denominator`)
	// Level names a column that says by what, or how finely, the cases of a row are divided.
	Level = words(`level *ebene niveau nivel livello breakdown dimension stratum stratification disaggregation
		resolution`)
	// Type may name such a column too, beside a word of Place or "geo".
	Type = words(`type typ tipo`)
	Geo  = words(`geo geography`)

	// Dimension holds the values of such a column.
	Dimension = slices.Concat(Place, Age, words(`sex gender geschlecht race ethnicity nation national city
		municipality`))

	Disease = words(`disease diseases pathogen illness krankheit erreger maladie enfermedad malattia ziekte
		doenca agravo`)
	// Background names a column of other diseases than that of the cases.
	Background = words(`vacc* impf* comorbid* coinfect* co history prior underlying other`)
	// Naming holds words that a title may have beside its subject.
	Naming = words(`name label code id nom nombre nome naam`)

	// Classification names a column that says whether a row is a case, and Result one that gives the result of its
	// test. Beside them may stand the words of Qualifier.
	Classification = words(`classi* clasif* klassifi* *definition def status category fallkategorie estado
		statut stato`)
	Result    = words(`result* *ergebnis risultato uitslag`)
	Qualifier = words(`case caso cas fall final epi lab laboratory test pcr current`)

	discarded = words(`discard* descartad* excluded exclu esclus* ausgeschlossen verworfen duplicate`)
	negative  = words(`negativ* negatif negatief neg`)
	diseases  = words(`measles masern rougeole sarampion morbillo mazelen influenza flu grippe gripe covid sars rsv
		dengue zika chikungunya cholera malaria tubercul* tuberkul* pertussis keuchhusten coqueluche mumps rubella
		roteln norovir* rotavir* adenovir* rhinovir* salmonell* campylobact* shigell* listeri* legionell* giardi*
		hepatit* ebola mpox meningo* meningitis varicella chickenpox windpocken diphtheri* polio* typhoid
		syphilis gonorrh* chlamydi*`)
)
