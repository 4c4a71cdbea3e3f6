"""An invented economy, and the many ways in which an office might publish it."""

import csv
import json
from dataclasses import dataclass, field

import numpy as np
import openpyxl
import pytest

from equisam.io.accounts.files import Files
from equisam.sam.supply_use.build import build_sam
from equisam.sam.supply_use.propose import propose

LANGUAGES = ("en", "fr", "es", "pt")
WORDS = {
    "supply": "Supply table|Tableau des ressources|Cuadro de oferta|Tabela de recursos",
    "use": "Use table|Tableau des emplois|Cuadro de utilización|Tabela de usos",
    "unit": "million shells|millions de coquillages|millones de conchas|milhões de conchas",
    "A": "Crops and livestock|Produits agricoles|Productos agropecuarios|Agropecuária",
    "A1": "Export crops|Cultures d'exportation|Cultivos de exportación|Lavouras de exportação",
    "A2": "Livestock|Élevage|Ganado|Pecuária",
    "C": "Manufactures|Produits manufacturés|Manufacturas|Manufaturados",
    "G": "Trade and transport|Commerce et transport|Comercio y transporte|Comércio e transporte",
    "S": "Other services|Autres services|Otros servicios|Outros serviços",
    "FARM": "Farming|Agriculture|Agricultura|Agricultura",
    "MAKE": "Manufacturing|Fabrication|Manufactura|Transformação",
    "SELL": "Commerce|Commerce|Comercio|Comércio",
    "SERV": "Services|Services|Servicios|Serviços",
    "total": "Total|Total|Total|Total",
    "P1": "Output at basic prices|Production|Producción a precios básicos|Valor da produção",
    "P7": "Imports c.i.f.|Importations CAF|Importaciones CIF|Importação de bens e serviços",
    "cif": "C.i.f./f.o.b. adjustment|Correction CAF/FAB|Ajuste CIF/FOB|Ajuste CIF/FOB",
    "OTTM": "Trade and transport margins|Marges commerciales|Márgenes de comercio|"
    "Margem de comércio",
    "D212": "Import duties|Droits de douane|Derechos de importación|Imposto de importação",
    "D214": "Other taxes less subsidies on products|Autres impôts sur les produits|"
    "Otros impuestos sobre los productos|Outros impostos menos subsídios",
    "TS_PP": "Total supply at purchasers' prices|Total des ressources au prix d'acquisition|"
    "Oferta total a precios de comprador|Oferta total a preço de consumidor",
    "P2": "Total intermediate use|Total des consommations intermédiaires|Consumo intermedio total|"
    "Consumo intermediário total",
    "P3_S14": "Households|Consommation finale des ménages|Consumo de los hogares|"
    "Consumo das famílias",
    "P3_S13": "Government|Administrations publiques|Consumo del gobierno|Consumo do governo",
    "P51G": "Gross fixed capital formation|FBCF|Formación bruta de capital fijo|"
    "Formação bruta de capital fixo",
    "P52": "Changes in inventories|Variations de stocks|Variación de existencias|"
    "Variação de estoque",
    "P6": "Exports|Exportations|Exportaciones|Exportação de bens e serviços",
    "TU": "Total use|Total des emplois|Utilización total|Demanda total",
    "OP_RES": "Direct purchases abroad by residents|Achats directs des résidents à l'extérieur|"
    "Compras directas en el exterior por residentes|Compras de residentes no exterior",
    "OP_NRES": "Purchases by non-residents|Achats des non-résidents|Compras de no residentes|"
    "Compras de não residentes",
    "B1G": "Gross value added|Valeur ajoutée brute|Valor agregado bruto|Valor adicionado bruto",
    "D1": "Compensation of employees|Rémunération des salariés|Remuneración de los asalariados|"
    "Remunerações",
    "D11": "Wages and salaries|Salaires bruts|Sueldos y salarios|Salários",
    "D29X39": "Other taxes less subsidies on production|Autres impôts sur la production|"
    "Otros impuestos sobre la producción|Outros impostos sobre a produção",
    "B2G": "Gross operating surplus|Excédent brut d'exploitation|Excedente de explotación bruto|"
    "Excedente operacional bruto",
    "B3G": "Gross mixed income|Revenu mixte brut|Ingreso mixto bruto|Rendimento misto bruto",
    "EMP": "Persons employed|Effectifs|Personal ocupado|Pessoal ocupado",
}
PRODUCTS = ["A1", "A2", "C", "G", "S"]
INDUSTRIES = ["FARM", "MAKE", "SELL", "SERV"]
MAKE = [[120, 0, 0, 0], [55, 5, 0, 0], [5, 300, 10, 0], [0, 0, 140, 6], [0, 8, 4, 410]]
USE = [[14, 52, 0, 7], [4, 27, 0, 3], [31, 98, 21, 63], [2, 6, 9, 5], [9, 24, 28, 71]]
VALUATION = {
    "P7": [30, 6, 170, 14, 20],
    "cif": [0, 0, 0, -9, 0],
    "OTTM": [22, 11, 77, -110, 0],
    "D212": [3, 1, 14, 0, 0],
    "D214": [-4, 2, 31, 1, 17],
}
FINAL = {
    "P3_S14": [61, 33, 187, 12, 176],
    "P3_S13": [0, 0, 6, 0, 118],
    "P51G": [0, 5, 112, 0, 13],
    "P52": [-3, 1, 8, 0, 0],
    "P6": [40, 7, 81, 8, 20],
}
BELOW = {
    "B1G": [120, 106, 96, 267],
    "D1": [28, 55, 41, 172],
    "D11": [26, 47, 36, 150],
    "D29X39": [-2, 4, 3, 6],
    "B2G": [23, 38, 28, 67],
    "B3G": [71, 9, 24, 22],
    "P1": [180, 313, 154, 416],
    "EMP": [4100, 900, 1300, 2700],
}
SECTORS = {
    "S11": "Non-financial corporations",
    "S12": "Financial corporations",
    "S13": "General government",
    "S14": "Households",
    "S1": "Total economy",
    "S2": "Rest of the world",
}
# What S11, S12, S13, S14 and S2 pay, and what they receive.
TRANSACTIONS = {
    ("B2A3G", "Operating surplus and mixed income, gross"): ([0] * 5, [95, 15, 12, 160, 0]),
    ("D1", "Compensation of employees"): ([150, 20, 100, 26, 6], [0, 0, 0, 300, 2]),
    ("D2", "Taxes on production and imports"): ([0] * 5, [0, 0, 85, 0, 0]),
    ("D3", "Subsidies"): ([0, 0, 9, 0, 0], [0] * 5),
    ("D4", "Property income"): ([50, 20, 10, 4, 6], [5, 25, 8, 37, 15]),
    ("D41", "Interest"): ([9, 12, 10, 4, 1], [2, 22, 1, 6, 5]),
    ("D5", "Current taxes on income, wealth, etc."): ([14, 3, 0, 33, 0], [0, 0, 50, 0, 0]),
    ("D61", "Net social contributions"): ([0, 0, 0, 30, 0], [0, 0, 30, 0, 0]),
    ("D62", "Social benefits other than in kind"): ([0, 0, 36, 0, 0], [0, 0, 0, 36, 0]),
    ("D7", "Other current transfers"): ([2, 0, 3, 5, 28], [0, 0, 10, 24, 4]),
    ("P3", "Final consumption expenditure"): ([0, 0, 124, 451, 0], [0] * 5),
    ("B8G", "Gross saving"): ([34, 17, 13, 34, 0], [0] * 5),
    ("B12", "Current external balance"): ([0, 0, 0, 0, 38], [0] * 5),
}


@dataclass
class Office:
    """Publishes the economy in a folder. A table is a mapping of rows to mappings of columns."""

    folder: object
    language: str = "en"
    subtotals: bool = True
    codes: bool = True
    year: int = 2022
    times: float = 1
    supply: dict = field(init=False)
    use: dict = field(init=False)

    def __post_init__(self):
        self.supply = self._table(MAKE, "P1", VALUATION, "TS_PP")
        self.use = self._table(USE, "P2", FINAL, "TU")
        self.use["OP_RES"] = {"P3_S14": 7}
        self.use["OP_NRES"] = {"P3_S14": -25, "P6": 25}
        self.use |= {row: dict(zip(INDUSTRIES, own, strict=True)) for row, own in BELOW.items()}

    def _table(self, matrix, subtotal, vectors, total):
        columns = [*INDUSTRIES, subtotal, *vectors, total]
        sums, others = np.sum(matrix, axis=1), np.array(list(vectors.values())).T
        cells = np.column_stack([matrix, sums, others, sums + others.sum(axis=1)])
        rows = {"A": cells[0] + cells[1]} if self.subtotals else {}
        rows |= dict(zip(PRODUCTS, cells, strict=True)) | {"total": cells.sum(axis=0)}
        return {row: dict(zip(columns, own.tolist(), strict=True)) for row, own in rows.items()}

    def word(self, key):
        return WORDS[key].split("|")[LANGUAGES.index(self.language)]

    def grid(self, name, rows=None, columns=None):
        table = getattr(self, name)
        rows, columns = rows or list(table), columns or list(table["A1"])
        codes = {row: [row if row in ("A", *PRODUCTS) else None] * self.codes for row in rows}
        return [
            [f"{self.word(name)}, {self.year}"],
            [self.word("unit")],
            [None] * (1 + self.codes) + [self.word(column) for column in columns],
            *(
                [*codes[row], self.word(row), *(self._figure(table[row].get(c)) for c in columns)]
                for row in rows
            ),
        ]

    def _figure(self, value):
        return value * self.times if isinstance(value, int | float) else value

    def workbook(self, sheets, name="accounts.xlsx", shift=(0, 0)):
        book = openpyxl.Workbook()
        book.remove(book.active)
        for title, rows in sheets.items():
            sheet = book.create_sheet(title)
            for i, row in enumerate(rows, 1 + shift[0]):
                for j, cell in enumerate(row, 1 + shift[1]):
                    sheet.cell(i, j, cell)
        book.save(self.folder / name)
        return self.folder / name

    def tables(self, **others):
        return self.workbook({"Supply": self.grid("supply"), "Use": self.grid("use"), **others})

    def text(self, rows, name, **options):
        with (self.folder / name).open("w", newline="", encoding="utf-8") as file:
            csv.writer(file, **options).writerows(rows)
        return self.folder / name

    @staticmethod
    def sector_figures(without=()):
        for (code, words), sides in TRANSACTIONS.items():
            for side, (*residents, world) in zip(("PAID", "RECV"), sides, strict=True):
                figures = dict(zip(SECTORS, [*residents, sum(residents), world], strict=True))
                yield code, words, side, {s: v for s, v in figures.items() if s not in without}

    def sector_grid(self):
        """As the SNA's integrated accounts: uses on the left, resources on the right."""
        figures, names = list(self.sector_figures()), list(SECTORS.values())
        return [
            [f"Sector accounts, {self.year}"],
            ["Uses", *[None] * 7, "Resources"],
            [*names[::-1], None, None, *names],
            *(
                [*[*paid.values()][::-1], code, words, *received.values()]
                for (code, words, _, paid), (*_, received) in zip(
                    figures[::2], figures[1::2], strict=True
                )
            ),
        ]

    def coded(self, name):
        """The figures of a table under Eurostat's codes, as (column, row) -> value."""
        rows = {"A": "CPA_A", "A1": "CPA_A01", "A2": "CPA_A03", "total": "CPA_TOTAL"}
        rows |= {code: f"CPA_{code}" for code in "CGS"}
        columns = dict(zip(INDUSTRIES, "ACGS", strict=True)) | {"cif": "P7_ADJ"}
        columns |= {"P1": "TOTAL", "P2": "TOTAL"}
        return {
            (columns.get(column, column), rows.get(row, row)): value
            for row, own in getattr(self, name).items()
            for column, value in own.items()
        }

    def json_stat(self, name, dimensions, figures):
        figures = {(*key, str(self.year)): value for key, value in figures.items()}
        dimensions = [*dimensions, "time"]
        codes = [list(dict.fromkeys(column)) for column in zip(*figures, strict=True)]
        size = list(map(len, codes))
        places = [[own.index(c) for own, c in zip(codes, key, strict=True)] for key in figures]
        flat = np.ravel_multi_index(np.transpose(places), size)
        data = {
            "id": dimensions,
            "size": size,
            "dimension": {
                d: {"category": {"index": {code: i for i, code in enumerate(own)}}}
                for d, own in zip(dimensions, codes, strict=True)
            },
            "value": dict(zip(map(str, flat), figures.values(), strict=True)),
        }
        (self.folder / name).write_text(json.dumps(data))
        return self.folder / name

    def sdmx(self, name, dimensions, figures):
        """Sorted by code, with a second year and a second currency beside the first."""
        header = [
            "DATAFLOW",
            "freq",
            "unit",
            *dimensions,
            "geo",
            "TIME_PERIOD",
            "OBS_VALUE",
            "OBS_FLAG",
        ]
        rows = [
            ["X:Y(1.0)", "A", unit, *key, "IS", year, value * rate * growth, ""]
            for unit, rate in (("MIO_NAC", 7), ("MIO_EUR", 1))
            for key, value in sorted(figures.items())
            for year, growth in ((self.year, 1), (self.year + 1, 2))
        ]
        return self.text([header, *rows], name)


@pytest.fixture
def office(tmp_path):
    return Office(tmp_path)


@pytest.fixture(scope="session")
def new_office():
    return Office


@pytest.fixture(scope="session")
def spec_of():
    def spec_of(*paths, year=None):
        return propose(list(map(str, paths)), Files(year))

    return spec_of


@pytest.fixture(scope="session")
def prior_of():
    def prior_of(*paths, year=None):
        files = Files(year)
        return build_sam(propose(list(map(str, paths)), files), files)

    return prior_of


@pytest.fixture(scope="session")
def block_sum():
    def block_sum(prior, receivers, payers, frame=None):
        frame = prior.frame if frame is None else frame
        rows, columns = (
            [a for a in frame.index if prior.roles[a] in roles.split()]
            for roles in (receivers, payers)
        )
        return frame.loc[rows, columns].to_numpy().sum()

    return block_sum
