"""Small AGS and DIGGS files, written for these tests."""

AGS4 = """\
"GROUP","PROJ"
"HEADING","PROJ_ID","PROJ_NAME"
"UNIT","",""
"TYPE","ID","X"
"DATA","24-1","Mill Weir"

"GROUP","SAMP"
"HEADING","LOCA_ID","SAMP_TOP","SAMP_REF","SAMP_TYPE","SAMP_ID","SAMP_BASE","SAMP_DESC"
"UNIT","","m","","","","m",""
"TYPE","ID","2DP","X","PA","ID","2DP","X"
"DATA","BH1","1.50","08","B","","2.00","Brown, silty SAND"
"DATA","BH2","3.00","08","D","S-77","0.00",""

"GROUP","GRAG"
"HEADING","LOCA_ID","SAMP_TOP","SAMP_REF","SAMP_TYPE","SAMP_ID","SPEC_REF","SPEC_DPTH","GRAG_LAB"
"UNIT","","m","","","","","m",""
"TYPE","ID","2DP","X","PA","ID","X","2DP","X"
"DATA","BH1","1.5","08","B","","1","","North"

"GROUP","LLPL"
"HEADING","LOCA_ID","SAMP_TOP","SAMP_REF","SAMP_TYPE","SAMP_ID","SPEC_REF","LLPL_LL","LLPL_PL","LLPL_PI"
"UNIT","","m","","","","","%","%",""
"TYPE","ID","2DP","X","PA","ID","X","2SF","X","2SF"
"DATA","BH1","1.50","08","B","","2","120","41","83"
"DATA","BH2","3.00","08","D","S-77","2","","NP",""

"GROUP","GRAT"
"HEADING","LOCA_ID","SAMP_TOP","SAMP_REF","SAMP_TYPE","SAMP_ID","SPEC_REF","SPEC_DPTH","GRAT_SIZE","GRAT_PERP","GRAT_TYPE"
"UNIT","","m","","","","","m","mm","%",""
"TYPE","ID","2DP","X","PA","ID","X","2DP","3SF","0DP","PA"
"DATA","BH1","1.50","08","B","","1","","0.0630","31","WS"
"DATA","BH2","3.00","08","D","S-77","1","","2.00","88","DS"
"DATA","BH1","1.50","08","B","","1","","2.00","100","WS"
"DATA","BH1","1.50","08","B","","1","","0.00200","7","HY"
"DATA","BH2","3.00","08","D","S-77","1","","0.0630","4","DS"
"""

AGS3 = """\
"**PROJ"
"*PROJ_ID","*PROJ_NAME"
"<UNITS>",""
"24-1","Mill Weir"

"**SAMP"
"*HOLE_ID","*SAMP_TOP","*SAMP_REF","*SAMP_TYPE","*SAMP_DESC"
"<UNITS>","m","","",""
"BH1","1.5","3","B","Brown silty"
"<CONT>","","","","SAND"

"**GRAD"
"*HOLE_ID","*SAMP_TOP","*SAMP_REF","*SAMP_TYPE","*SPEC_REF","*SPEC_DPTH",
"*GRAD_SIZE","*GRAD_PERP","*GRAD_TYPE","*?GRAD_LAB"
"<UNITS>","m","","","","m",
"um","%","",""
"BH1","1.5","3","B","","1.5","0.0","","HY",""
"BH1","1.5","3","B","","1.5","2000","100","ws","North"
"BH1","1.5","3","B","","1.5","63","31","ws","North"
"BH1","1.5","3","B","","1.5","2","7","pp","North"

"**CLSS"
"*HOLE_ID","*SAMP_TOP","*SAMP_REF","*SAMP_TYPE","*SPEC_REF","*SPEC_DPTH","*CLSS_LL","*CLSS_PL"
"<UNITS>","m","","","","m","%","%"
"BH1","1.50","3","B","1","1.5","30","18"
"""

_DIGGS = """\
<?xml version="1.0" encoding="UTF-8"?>
<Diggs xmlns="http://diggsml.org/schemas/{version}" xmlns:gml="http://www.opengis.net/gml/3.2"
  xmlns:geo="http://diggsml.org/schemas/{version}/geotechnical"
  xmlns:glr="http://www.opengis.net/gml/3.3/lr" xmlns:xlink="http://www.w3.org/1999/xlink">
<project><Project gml:id="p"><gml:name>Mill Weir</gml:name></Project></project>
<samplingFeature><Borehole gml:id="b"><gml:name>B-1</gml:name><linearReferencing>
  <LinearSpatialReferenceSystem gml:id="along"><glr:lrm><glr:LinearReferencingMethod>
  <glr:units>ft</glr:units></glr:LinearReferencingMethod></glr:lrm></LinearSpatialReferenceSystem>
</linearReferencing></Borehole></samplingFeature>
<samplingActivity><SamplingActivity gml:id="a"><samplingFeatureRef xlink:href="#b"/>
  <samplingLocation><LinearExtent srsName="#along"><gml:posList>5 6.5</gml:posList></LinearExtent>
</samplingLocation></SamplingActivity></samplingActivity>
<sample><Sample gml:id="s"><gml:name>SS-2</gml:name><samplingActivityRef xlink:href="#a"/>
</Sample></sample>
<measurement><Test gml:id="limits"><sampleRef xlink:href="#s"/><outcome><TestResult><results>
  <ResultSet><Property index="2"><propertyClass>plastic_limit</propertyClass></Property>
  <Property index="1"><propertyClass>liquid_limit</propertyClass></Property>
  <dataValues cs=",">30,18</dataValues></ResultSet>
</results></TestResult></outcome></Test></measurement>
<measurement><Test gml:id="grading"><projectRef xlink:href="#p"/><sampleRef xlink:href="#s"/>
<procedure><geo:ParticleSizeTest>
{parts}
</geo:ParticleSizeTest></procedure></Test></measurement>
</Diggs>
"""


def diggs(*parts, version="2.6"):
    return _DIGGS.format(version=version, parts="\n".join(parts))


def _rows(holder, kind, columns):
    """A column is its unit and its values, set apart by spaces."""
    cells = [
        [f'<geo:{name} uom="{unit}">{value}</geo:{name}>' for value in values]
        for name, (unit, *values) in ((name, text.split()) for name, text in columns.items())
    ]
    rows = zip(*cells, strict=True)
    return "\n".join(
        f"<geo:{holder}><geo:{kind}>{''.join(row)}</geo:{kind}></geo:{holder}>" for row in rows
    )


def sieving(pan_g=None, **columns):
    rows = _rows("gradingData", "Grading", {"particleSize": "mm 4.75 2 0.425 0.075"} | columns)
    if pan_g:
        rows += _rows("panData", "PanData", {"weightRetained": f"gf {pan_g}"})
    return f"<geo:sieveAnalysis><geo:SieveAnalysis>{rows}</geo:SieveAnalysis></geo:sieveAnalysis>"


def hydrometer(**columns):
    rows = "<geo:hydrometerType>152H</geo:hydrometerType>"
    rows += _rows("sedimentationData", "Sedimentation", columns)
    return f"<geo:hydrometer><geo:Hydrometer>{rows}</geo:Hydrometer></geo:hydrometer>"


def specimen(dry_g):
    return f"""<specimen><SoilSpecimen><conditionPreTest><SpecimenConditions>
        <dryWeight uom="gf">{dry_g}</dryWeight></SpecimenConditions></conditionPreTest>
        <specificGravityOfSolids>2.65</specificGravityOfSolids></SoilSpecimen></specimen>"""
