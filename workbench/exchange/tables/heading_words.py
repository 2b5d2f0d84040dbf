"""The usual names of columns, written without case, accents, spaces or punctuation."""

from workbench.settings.quality_kinds import USUAL_NAMES

# Before the bar, names that leave no doubt. After it, those used only for want of a better one.
_NAMES = {
    "hole": "holeid holename holeno holenumber holenum bhid bh bhno bhname borehole boreholeid "
    "boreholename boreholeno boreholenumber bore boreid drillhole drillholeid drillholename "
    "drillholeno dhid dh ddh well wellid wellname furo sondeo sondaje bohrung sondage "
    "identificationnumber | id name site siteid station point collarid",
    "x": "easting eastings east xcoord xcoordinate coordx xcollar collarx collareasting "
    "collareast xloc xlocation xpos utmx xutm utme utmeast utmeasting mgae mgaeast este leste "
    "rechtswert | e lon long longitude",
    "y": "northing northings north ycoord ycoordinate coordy ycollar collary collarnorthing "
    "collarnorth yloc ylocation ypos utmy yutm utmn utmnorth utmnorthing mgan mganorth norte "
    "hochwert | n lat latitude",
    "z": "rl elevation elev zcoord zcoordinate zlocation cota | level height",
    "collar": "collarrl collarelevation collarelev collarz zcollar collarlevel collarheight "
    "rlcollar groundlevel groundelevation groundrl surfaceelevation surfacerl surfacelevel z rl "
    "reducedlevel elevation elev zcoord zcoordinate zlocation cota altitude "
    "| ground surface topo level height",
    "seam": "seamname seamid seamcode seamno seamnumber coalseam camada manto capa floz couche "
    "| bed horizon layer unit strat",
    "from": "depthfrom fromdepth topdepth depthtop roofdepth depthroof depthtotop depthtoroof "
    "mfrom geolfrom sampfrom samplefrom seamfrom startdepth de desde von",
    "to": "depthto todepth basedepth depthbase bottomdepth depthbottom floordepth depthfloor "
    "depthtobase depthtofloor depthtobottom mto geolto sampto sampleto seamto enddepth ate "
    "hasta bis",
    "roof": "roofrl roofelevation roofelev rooflevel roofz zroof toprl topelevation topelev "
    "toplevel topz ztop elevationtop elevtop elevationfrom elevfrom fromelevation rlfrom fromrl "
    "| top seamtop seamroof",
    "floor": "floorrl floorelevation floorelev floorlevel floorz zfloor baserl baseelevation "
    "baseelev bottomrl bottomelevation bottomelev bottomz zbottom elevationbottom elevbottom "
    "elevationto elevto toelevation rlto torl | base bottom bot seambase seambottom seamfloor",
    "thickness": "thick thk thck seamthickness coalthickness espessura espesor machtigkeit",
    "parting": "partings partingthickness",
    "density": "rd relativedensity sg specificgravity ard dens insitudensity bulkdensity "
    "densidade densidad",
    "rock": "lithology lith litho lito litologia rocktype lithcode lithotype lithocode "
    "lithologycode lithologytype lithtype rockcode | material",
    "rock_share": "lithoperc lithperc lithopercent lithpercent lithologypercent lithologyperc",
    "sequence": "recordseqflag recordsequenceflag recordseq recordsequence seqflag",
    "depth": "totaldepth td eoh maxdepth holedepth finaldepth holelength length "
    "surveydepth stationdepth measureddepth at | md distance",
    "dip": "inclination incl holedip collardip holeinclination dipdeg dipangle holeangle "
    "drillangle | inc plunge",
    "azimuth": "azi azim az azm bearing brg holeazimuth collarazimuth gridazimuth azimuthdeg "
    "azimuthgrid azimgrid azigrid collarazi collarazim holeazi holeazim holedirection holebearing",
    "fault": "faultname faultid faultno | name id trace line",
    "block": "blockid blockname blockno blocknumber | id name",
    "row": "rowno rownumber",
    "column": "col columnno columnnumber",
    "bench": "benchno benchnumber | level",
    "raw_t": "rawtonnes rawtonnage rawcoal rom romtonnes",
    "clean_t": "cleantonnes cleantonnage cleancoal product producttonnes saleable",
    "coal_share": "| proportion prop fraction percent pct partial",
    "first": "firstperiod earliest firstmonth startmonth startperiod startdate | start from",
    "last": "lastperiod latest lastmonth endmonth endperiod enddate | end to finish",
    "share": "sharemined minedshare",
}
_QUALITIES = {name: sure for name, sure, _ in USUAL_NAMES.values()}
SURE_NAMES = {
    meaning: frozenset(names.partition("|")[0].split())
    for meaning, names in (_NAMES | _QUALITIES).items()
}
DOUBTFUL_NAMES = {meaning: names.partition("|")[2].split() for meaning, names in _NAMES.items()}
DOUBTFUL_NAMES |= {name: alike.split() for name, _, alike in USUAL_NAMES.values()}
QUALITY_OF = {name: key for key, names in _QUALITIES.items() for name in (key, *names.split())}
BOOKKEEPING = frozenset(
    """id no index fid objectid sample sampleid sampleno samplenumber ply plyno date
    year zone lat latitude lon long longitude recovery corerecovery""".split()  # noqa: SIM905
)
