"""Everyday and clinical words that tell a report from chat, and a number from its neighbours."""

from parsers.phrases import words

TIME_UNITS = words(
    "sec secs second seconds min mins minute minutes hr hrs hour hours day days week weeks wk wks"
    " month months am pm oclock"
)
# After a number, these make it a measurement.
MEASURES = TIME_UNITS | words(
    "ft feet inch inches cm mm meter meters metres yard yards yds mile miles km mph kph lb lbs"
    " pounds kg mg mcg ml cc liters lpm bpm percent pct degree degrees deg story stories storey"
    " floors flights steps stairs blocks times tbsa bsa cal caliber gauge ga joules volts"
)
ORDINALS = words("st nd rd th")
# After a small number, these make it a count of something.
COUNTED = words(
    "gsw gsws stab stabs wounds lacs lacerations cuts holes shots gunshot gunshots bullet bullets"
    " ribs fingers toes teeth legs arms eyes limbs broken fractured fractures fxs amputations"
    " tourniquets tourniquet tq tqs ivs doses rounds seizures episodes"
)
PATIENTS = words(
    "pt pts patient patients victim victims vics casualty casualties people persons ppl injured"
    " hurt wounded pax"
)
# After a color and a short number, these show that the number is no tag.
NOT_AFTER_A_TAG = (
    MEASURES
    | (PATIENTS - words("pt patient injured hurt wounded"))
    | words(
        "more so total of here there are were go door doors cars vehicles trucks buses units"
        " ambulances lanes lights tags tarps bags kids children adults males females each"
        " remaining waiting coming and or way"
    )
)
VEHICLES = words(
    "car truck pickup suv van minivan sedan coupe wagon hatchback bus semi trailer motorcycle"
    " vehicle honda toyota ford chevy chevrolet dodge ram jeep nissan subaru hyundai kia mazda"
    " bmw audi vw volkswagen volvo tesla lexus gmc buick cadillac chrysler mercedes acura harley"
    " civic accord camry corolla prius tacoma mustang silverado tahoe altima explorer"
)
# After a color word, these show that it only describes them.
DESCRIBED = VEHICLES | words(
    "eye eyes eyed hair haired skin shirt tshirt jacket coat hat cap hoodie sweater dress pants"
    " jeans shoes top vest helmet backpack bag blanket tarp tent house building door light lights"
    " line cross smoke ice stool stools vomit sputum mark marks rash spots streaks out and zone"
    " area flag bull alert widow box stick"
)
CLINICAL = COUNTED | words(
    "head skull scalp face facial eye ear nose jaw mouth neck throat spine spinal back chest rib"
    " abd abdo abdomen abdominal belly flank pelvis pelvic hip groin shoulder clavicle arm elbow"
    " forearm wrist hand finger thumb leg thigh femur knee shin tib fib tibia ankle foot toe"
    " torso airway lung cardiac heart pain injury injuries inj trauma wound lac laceration cut"
    " abrasion abrasions scrapes bruise bruises bruising contusion sprain fx fracture dislocation"
    " deformity amputation amputated crush crushed burn burns burned bleed bleeding hemorrhage"
    " impaled penetrating blunt blast shrapnel evisceration pneumo pneumothorax tbi concussion loc"
    " ams unconscious unresponsive confused dizzy seizure sob dyspnea asthma inhalation apneic"
    " breathing pulse pulseless shock arrest cpr pregnant labor trapped pinned entrapped ejected"
    " walking walks ambulatory anxiety decapitated decapitation gcs bp rr hr"
)
# A time after these says when they happened, and not when the patient was seen.
TIMED = words(
    "tourniquet tourniquets torniquet tq tqs tk applied placed given gave administered started"
    " inserted packed splinted sealed intubated decompressed decompression cric defib defibrillated"
    " shocked cpr rosc iv io dose morphine fentanyl ketamine versed midazolam txa epi narcan"
    " naloxone atropine duodote mg mcg extricated onset since last lkw"
)
# Before a number, these say what it is.
MEASURED = words(
    "gcs bp sbp dbp map hr pulse rate p rr r resp resps respirations cr crt refill spo sao o sat"
    " sats satting saturation ox etco co temp temperature t fever bgl bg bs cbg fsbs glucose sugar"
    " pain score scale over systolic diastolic age aged weight wt x times of at about approx is"
    " was now room rm seat row bed floor car lane exit mile marker hwy highway route rt rte"
    " interstate i apt number no level grade type stage tbsa bsa gravida para g ao aox to and or"
)
# Before a unit, a person or a color, these make it part of the story.
IN_THE_STORY = words(
    "by of from near behind under beside for need needs needing awaiting not vs versus his her"
    " their another other holding carrying hit struck than request requesting send want"
)
RELATIVES = words(
    "brother sister son daughter sibling cousin friend mother father mom dad husband wife family"
)
CALLED_OFF = words(
    "disregard ignore cancel cancelled canceled mistake void delete remove scratch nvm nevermind"
)
# These put something off, or make it depend on something else.
LATER = words("later soon shortly tomorrow pending almost when once if unless after before maybe")
RETOLD = IN_THE_STORY | words("a an the in into with wearing")
DENIALS = words("not no never isnt wasnt arent aint dont doesnt didnt cant cannot wont")
QUESTIONS = words(
    "is was are were did does do has can could should would will who whos what whats where wheres"
    " when which why how any anyone"
)
# Right after a command word, these show that it was only the first word of a sentence.
CHAT = words(
    "me you u ya him her them it its that thats my your his our their we i im is was are were has"
    " had will would should can may might to if when what how why not self"
)
