"""Small files of each format, written for these tests, and a way to read them back."""

import io
import math

import numpy as np

from ingest.readers import read_file
from ingest.readers.records import ReadOptions

TOA5_HEADER = (
    '"TOA5","Arch","CR6","1","CR6.Std.13","CPU:arch.CR6","2","Strain"\r\n'
    '"TIMESTAMP","RECORD","Site","Strain(1,1)","AirT"\r\n'
    '"TS","RN","","µε","°C"\r\n'
    '"","","Smp","Smp","Avg"\r\n'
)
TOA5 = TOA5_HEADER + (
    '"2025-10-13 23:00:00",0,"north",1204.5,11.25\r\n'
    '"2025-10-13 23:30:00.5",1,"north","NAN",-0.5\r\n'
    '"2025-10-13 24:00:00",2,"north",1210,10.75\r\n'
    '"2025-10-14 00:30:00",3,"north",-1211.25,10.25\r\n'
)
WIDE = (
    "Time,S1,S2\n"
    "2025-10-13 22:00:00,1204.5,11.25\n"
    "2025-10-13 23:00:00,1207.25,-0.5\n"
    "2025-10-14 00:00:00,1210.75,10.75\n"
    "2025-10-14 01:00:00,-1211.25,10.25\n"
)
LONG = (
    "Timestamp,Sensor,Value,Unit\n"
    "2025-10-13 22:00:00,S1,1204.5,ue\n"
    "2025-10-13 22:00:00,S2,11.25,ue\n"
    "2025-10-13 23:00:00,S1,1207.25,ue\n"
    "2025-10-13 23:00:05,S2,-0.5,ue\n"
)
CATMAN = (
    "HBM_CATMAN_DATAFILE_40\n\n04.10.2025\n12:05\nCHANNELS: 4\nSEPARATOR: 9\nMAXLINES: 3   \n\n"
    "Zeit 1 - Standard\tDMS Stütze CH=1\tZeit 2 - Langsam\tLuft CH=2\n"
    "s\tµm/m\ts\t°C\n"
    "04.10.2025-12:04\t04.10.2025-12:04\t04.10.2025-12:04\t04.10.2025-12:04\n"
    "\t\t\t\n"
    "T0 =03.10.2025 11:30:30\tT0 =03.10.2025 11:30:30\tT0 =03.10.2025 11:30:30\tT0 =03.10.2025 11:30:30\n"
    "dt =5 ms\tdt =5 ms\tdt =1000 ms\tdt =1000 ms\n"
    "0  Null\t2933,029 µm/m Null\t0  Null\t0 °C Null\n"
    "\n"
    "0\t1,250\t0\t14,01\t\n"
    "0,01\t-1000000\t1,000\t14,02\t\n"
    "0,01\t-2,500\t\t\t\n"
)


def lvm(x_columns, *segments, mark="."):
    head = (
        f"LabVIEW Measurement\t\nWriter_Version\t2\nSeparator\tTab\nDecimal_Separator\t{mark}\n"
        f"X_Columns\t{x_columns}\nDate\t2025/10/01\nTime\t08:00:00\n***End_of_Header***\t\n"
    )
    return head + "".join(segments)


def lvm_segment(rows, time="17:00:00.25", x0="0", date="2025/10/13", names="X_Value\tHoop\tAir\tComment"):
    gap = "\t\t" if names.count("X_Value") > 1 else "\t"
    keys = {"Samples": "1", "Date": date, "Time": time, "Y_Unit_Label": "ue", "X0": x0, "Delta_X": "2"}
    lines = "".join(f"{key}\t{value}{gap}{value}\t\n" for key, value in keys.items())
    return f"\t\nChannels\t2\t\t\n{lines}***End_of_Header***\t\t\t\n{names}\n{rows}"


LVM = lvm("One", lvm_segment("0.000\t1.5\t11.25\tlift 1\n1.500\t2.5\t11.75\n"))
POINTS = (
    "Point,Easting,Northing,Height\n"
    "007,31228.6729,52304.2295,103.1575\n"
    "NA,31229.3259,52304.5618,104.8867\n"
    "P03,31230.4650,52305.1419,106.4163\n"
    "P04,31231.8335,52305.8394,107.5720\n"
)
POINTS_READ = [
    ("007", 31228.6729, 52304.2295, 103.1575),
    ("NA", 31229.3259, 52304.5618, 104.8867),
    ("P03", 31230.465, 52305.1419, 106.4163),
    ("P04", 31231.8335, 52305.8394, 107.572),
]
GSI = (
    "110001+000000S1 84..10+01000000 85..10+02000000 86..10+00100000 88..10+00001500 \r\n"
    "110002+000000P1 21.322+10000000 22.322+10000000 31..00+00010000 51..1.+0000+000 87..10+00000500 \r\n"
    "*110003+00000000000000P2 81..06+0000000010012345 82..06-0000000020054321 83..06+0000000001012345 \r\n"
)


def sdr(*records, flags="111111"):
    """Each record is its type, its names and its numbers."""
    lines = [f"00NMSDR33 V04-04.02     13-Oct-25 17:30 {flags}"]
    for kind, names, numbers in records:
        lines.append(kind + "".join(name.rjust(16) for name in names) + "".join(f"{n:<16}" for n in numbers))
    return "\x02\n" + "\n".join(lines) + "\n\x0312345\n"


SDR = sdr(("08TP", ["0031"], [509.97, 937.274, 20.053]), ("08KI", ["P2"], [-1.5, 2.5, ""]))
LANDXML = """<?xml version="1.0" encoding="UTF-8"?>
<LandXML xmlns="http://www.landxml.org/schema/LandXML-1.2">
  <Units><Metric linearUnit="meter"/></Units>
  <CgPoints name="arch">
    <CgPoint name="Stütze" timeStamp="2025-10-13T17:30:00">2000.5 1000.25 100</CgPoint>
    <CgPoint name="P2">2001 1001</CgPoint>
  </CgPoints>
  <CgPoints name="group"><CgPoint pntRef="P2"/></CgPoints>
</LandXML>
"""
JOBXML = """<?xml version="1.0" encoding="UTF-8"?>
<JOBFile jobName="arch" version="5.3">
  <FieldBook>
    <PointRecord ID="01" TimeStamp="2025-10-13T17:20:00"><Name>P1</Name><Deleted>true</Deleted>
      <Grid><North>9</North><East>9</East><Elevation>9</Elevation></Grid></PointRecord>
    <PointRecord ID="02" TimeStamp="2025-10-13T17:30:00"><Name>P1</Name><Deleted>false</Deleted>
      <ComputedGrid><North>2000.5</North><East>1000.25</East><Elevation/></ComputedGrid></PointRecord>
  </FieldBook>
  <Reductions>
    <Point><ID>02</ID><Name>P1</Name><Grid><North>2000.5</North><East>1000.25</East><Elevation/></Grid></Point>
    <Point><ID>03</ID><Name>Base</Name><WGS84><Latitude>53</Latitude></WGS84></Point>
  </Reductions>
</JOBFile>
"""
TEXTS = {
    "toa5.dat": TOA5,
    "wide.csv": WIDE,
    "long.csv": LONG,
    "catman.asc": CATMAN,
    "run.lvm": LVM,
    "points.csv": POINTS,
    "job.gsi": GSI,
    "job.sdr": SDR,
    "land.xml": LANDXML,
    "job.jxl": JOBXML,
}


def tdms(*channels):
    """Each channel is its group, name, values and properties."""
    from nptdms import ChannelObject, TdmsWriter

    stream = io.BytesIO()
    with TdmsWriter(stream) as writer:
        writer.write_segment(
            [ChannelObject(group, name, np.array(data), about) for group, name, data, about in channels]
        )
    return stream.getvalue()


def workbook(**sheets):
    import xlsxwriter

    stream = io.BytesIO()
    with xlsxwriter.Workbook(stream, {"in_memory": True, "default_date_format": "dd/mm/yyyy hh:mm"}) as book:
        for name, rows in sheets.items():
            sheet = book.add_worksheet(name)
            for number, row in enumerate(rows):
                sheet.write_row(number, 0, row)
    return stream.getvalue()


def saved(folder, content, name="file.dat"):
    path = folder / name
    path.write_bytes(content if isinstance(content, bytes) else content.encode())
    return path


class Log:
    """A logger file read to its end."""

    def __init__(self, folder, content=None, bookmark=None, **options):
        path = folder if content is None else saved(folder, content)
        self.file = read_file(path, ReadOptions(**options), bookmark)
        self.blocks = list(self.file.blocks)
        self.notes = " ".join(self.file.notes)
        self.bad = {bad.number: bad.cause for block in self.blocks for bad in block.bad_lines}
        self.bookmark = self.blocks[-1].bookmark if self.blocks else None
        self.values, self.times = {}, {}
        for block in self.blocks:
            for name, column in zip(block.channels, block.values.T.tolist(), strict=True):
                self.values.setdefault(name, []).extend(None if math.isnan(value) else value for value in column)
                self.times.setdefault(name, []).extend(time.isoformat(" ") for time in block.times.tolist())


def survey(folder, content, **options):
    return read_file(saved(folder, content), ReadOptions(**options))


def places(found):
    """Each point's name and coordinates, to 0.1 mm."""
    return [
        (point.name, round(point.easting, 4), round(point.northing, 4), point.height and round(point.height, 4))
        for point in found.points
    ]
