package hints

// Words of headers.
var (
	// Term is a policy's length, or its end.
	Term = vocabulary(`term terms trm *polterm* tenor tenure dur dura* duree *dauer *laufzeit* *looptijd* duur plazo prazo vigencia
		okres doba *loptid* *løpetid* *løbetid* varighed kesto futamido sure срок* διάρκεια 保険期間 保险期间 보험기간
		expir* matur* ablauf* endalter eind* scadenza echeance vencim*`)
	// Elapsed is the time since issue.
	Elapsed = vocabulary(`elapsed dur dura* duree in_force inforce since ancien* antigue* anzianita *dauer abgelaufen* verstre* verstri*
		ecoule* transcurr* decorrid* trascors* polisjaar versicherungsjahr`)
	// Count is how many policies a row stands for.
	Count = vocabulary(`anzahl aantal antal antall stuck* cnt qty quantity nb nbr nombre_de cantidad quantidade liczba pocet lukumaara
		number_of no_of num_of policies pols contracts polizze polizas weight количество 件数`)
	// Birth is a date of birth.
	Birth = vocabulary(`*birth* dob born geb* *naiss* nasc* nacim* urodz* naroz* fodsel* fodelse* syntym* рожд* 生年月日`)
	// Other is what numbers and dates in a list may be, besides a term, a time since issue or a count.
	Other = vocabulary(`branch agen* broker region* office district class* band scheme group* version tari* rating loading
		commis* provisi* guarant* garant* defer* wait* retir* review* renew* vesting prem* pay* paid beitrag* child* kinder* claim* rider*
		lives score bmi extract* export* report* print* updat* modif* chang* quot* filial* sucursal zone zona age alter leeftijd edad eta`)
	// NotMoney is a number in a formula whose sum over the policies would mean nothing.
	NotMoney = vocabulary(`rate rates ratio percent* pct share fraction factor loading multipl* rating index interest yield escalation growth
		inflation margin years yrs months mths age term duration period number count frequency class flag date
		*zins* *satz *faktor prozent* anteil jahre monate *dauer alter taux duree ans mois tasa tipo plazo anos meses tasso anni mesi rentevoet jaren maanden`)
	// Code is a number that only names something.
	Code = vocabulary(`code cd id`)
	// Age is an age, as in "Expiry age".
	Age = vocabulary(`age at alter leeftijd edad eta`)
	// Status is a policy's status.
	Status = vocabulary(`*status* statut* stat sts stts stato estado estatus etat situa* *zustand* toestand stan stav tila allapot
		durum* stare статус* состояние κατάσταση 状態 状态 상태`)
	// Exit is the date on which a policy ended.
	Exit = vocabulary(`exit* laps* surrender* death dod deceas* terminat* cancel* storn* abgang* kundig* tod todes* sterbe* resili* sortie deces
		rachat baja fallec* anula* rescate uscita decesso riscatto royement* overlijd* afkoop* obito resgate`)
	// Date is any date.
	Date = vocabulary(`date dt *datum data fecha`)
	// Flag is the rest of a header such as "Policy lapsed flag".
	Flag = vocabulary(`is flag flg ind indicator y n yn policy pol contract in en kz`)
)

// Words of a column's values, or of its header.
var (
	// OtherStatus is a status that is not a policy's.
	OtherStatus = vocabulary(`marital married single divorced widow* civil* famil* verheiratet ledig marie* celibataire casad* solter*
		*smok* tobacco *raucher* fumeur fumador* *roker* employ* occupation* beruf* tax* health* medical* underwrit* uw preferred
		standard substandard resid* kyc aml reins* spouse partner agent broker address mail* consent`)

	// Ended says that a policy is no longer in force.
	Ended = vocabulary(`lapsed lapse lap laps lpsd surrendered surr deceased decd dead died dth cancelled canceled canc terminated
		ntu matured expired void* rescinded forfeited withdrawn commuted claimed claim_paid death_claim
		transferred_out ceased inactiv* inactif inaktiv* inattiv* inativ* inactief out_of_force
		storniert* storno gekundigt verstorben erloschen abgelaufen ruckgekauft zuruckgekauft beendet widerrufen
		resilie* rachete* decede* echu echue annule* sans_effet
		anulad* cancelad* rescatad* resgatad* fallecid* falecid* vencid* caducad* extinguid* baja
		riscattat* decedut* annullat* stornat* scadut* decadut* cessat* estint*
		geroyeerd afgekocht overleden vervallen beeindigd opgezegd geexpireerd geannuleerd
		avliden annullerad aterkopt uppsagd avslutad opphørt ophørt død rauennut paattynyt kuollut
		wygasl* wygasł* rozwiazan* anulowan* wykupion* zmarł* zrusen* zanikl* ukoncen* megszunt torolt iptal
		расторг* прекращ* аннулир* умер* ακυρ* εξαγορασ* 解約* 失効* 失效* 退保* 해지* 실효*`)

	// NotTaken says that it never was.
	NotTaken = vocabulary(`not_taken* not_proceed* nicht_eingelost`)
	// InForce says that a policy is in force, and so that its column is a status.
	InForce = vocabulary(`active in_force inforce if inf act actif actifs actief activ activa activo aktiv* aktywn* attiv* ativ* aktif
		in_kraft laufend lopend van_kracht en_vigueur en_cours en_vigor em_vigor vigente vigor in_vigore gallande i_kraft ikraft
		voimassa platn* действ* актив* ενεργ* σε_ισχύ 有効* 有效* 유지*`)
	// Running is what else a policy in force may be called.
	Running = vocabulary(`live alive current open normal ok issued valid reinstat* *paid_up paidup fully_paid paying pp pu pup rpu eti wp wop
		waive* holiday grace arrears extended in_payment payment_in in_claim on_claim deferred deferment vested retired pensioner annuitant
		disabled healthy *beitragsfrei* *pflichtig* *bezug* premievrij premiebetalend ingegaan reduit* libere* saldad* reducid* ridott* fribrev`)
	// PaidUp says that no more premiums are due.
	PaidUp = vocabulary(`paid_up paidup pup rpu beitragsfrei* pramienfrei* premievrij* fribrev fripolise* bezskladkow*`)
	// Not turns a word's meaning round.
	Not = vocabulary(`not no non never nicht niet pas nao nie ej inte ikke ei не`)

	// Balance names what an account holds, and AtIssue says that a figure is not today's.
	Balance = vocabulary(`fund funds balance account av units accrued accumulated current *guthaben saldo solde encours fondswert vested`)
	AtIssue = vocabulary(`initial* issue inception original first start* opening single anfang* beginn`)
	// noTreaty is what else a cell may say where nothing is ceded, and ceded what it may deny.
	noTreaty = vocabulary(`none nil null na retained own office direct gross kein keine ohne aucun aucune geen ninguno nessuno`)
	ceded    = vocabulary(`treaty reinsured reinsurance reinsurer ceded`)
	// Yes and No are the values of a flag.
	Yes = vocabulary(plainYes + ` x j ja o oui s si sim wahr`)
	No  = vocabulary(plainNo + ` nein nee non nao falsch`)
)

// These answers mean the same in any column, as a letter such as S or J does not.
const plainYes, plainNo = `y yes true 1`, `n no false 0`
