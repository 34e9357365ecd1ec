"""What the words in a column's heading mean. A new maker's or language's word is added here, and nowhere else.

In each table the first entry that has one of the heading's words wins. Words are in lower case, with no accents.
Those in Chinese, Japanese and Korean are looked for anywhere in the heading.
"""

QUANTITIES = {
    "other": "vertical vert upward radial battery batt volt volts voltage wave waves swell sound rotor generator "
    "friction ustar chill dew dewpoint soil shear veer inflow tilt source comment humidity rh rain precip "
    "垂直 鉛直 수직",
    "temperature": "temp temperature temperatur temperatura thermometer airtc tair atmp 気温 气温 温度 氣溫 기온 온도",
    "pressure": "pressure pres press bp airp baro barometer luftdruck 気圧 气压 氣壓 기압",
    "direction": "dir direction wd wdir vane winddir winddirection wnddir dd drct richtung windrichtung windrichting "
    "direccion direcao direzione veleta girouette 風向 风向 풍향",
    "intensity": "ti turb turbulence intensity turbulenz 乱流強度 湍流 난류",
    "east": "u eastward zonal ugrd uwnd uas",
    "north": "v northward meridional vgrd vwnd vas",
    "speed": "speed spd ws wspd wsp wspeed ff vel velocity anem anemo anemometer windspeed windspd wndspd wsstd "
    "geschwindigkeit windgeschwindigkeit windsnelheid velocidad velocidade velocita vitesse anemometro "
    "風速 风速 풍속",
    "time": "time date timestamp datetime tmstamp stamp hour datum zeit uhrzeit zeitstempel fecha hora heure "
    "日時 日付 時刻 年月日 時間 时间 日期 일시 시간 날짜",
    "latitude": "lat latitude",
    "longitude": "lon lng longitude",
    "height": "height altitude level hohe 高度 높이",
}

# A column with none of these holds means.
STATISTICS = {
    "unit": "unit units uom einheit",
    "other": "count counts samples packets variance var tmx tmn tot sum skewness kurtosis 均質番号",
    "maximum": "max maximum maxi maxima gust gusts gst peak boe racha rafale rajada 最大 瞬間 极大 極大 瞬时 최대 순간",
    "minimum": "min minimum mini minima 最小 최소",
    "deviation": "std sd stdev stddev stdv sdev sigma sig deviation dev wsstd dispersion standardabweichung stdabw "
    "desviacion desvio ecart 標準偏差 標準差 标准偏差 标准差 偏差 표준편차",
    "mean": "avg ave average mean mittel mittelwert media moyenne 平均 均值 평균",
}

# Columns that judge the records. flags.py has the rule for each kind.
FLAGS = {
    "availability": "availability avail available recovery verfugbarkeit 有效率 可用率 取得率 가용률",
    "fault": "invalid error fault bad ice iced icing excluded exclude disabled rejected flagged",
    "validity": "valid validity ok good",
    "code": "flag flags status qc qa qf quality qual 品質 质量 状态 フラグ 플래그 품질",
}

REMOTE_SENSORS = "lidar sodar windcube zx zephir rsd"

# What may stand in brackets after a speed or a direction, and is no unit.
NO_UNITS = "raw top low mid cup ref new old agl asl msl abs rel obs utc lst smp wvc sec cor cal adj hub all and for"
NO_UNITS += " nne ene ese sse ssw wsw wnw nnw ne se sw nw mag vec sca no ch cw"
# Units that cannot be converted. Any other short word in brackets, or one with a slash, is taken for such too.
STRANGE_UNITS = "hz hertz rpm mv volt volts bft beaufort pulses counts gon mils"

# Words that do not tell one sensor from another.
FILLERS = "m ms at of in the wind standard horizontal hor data sample component code is uid deg degrees meter metre"
