# What an account's name says that it makes. The matches are assumed: a language model made them.
#   sectors    rows of sectors.csv            spending   rows of budget_shares.csv
#   words      starts of words, as a pattern  codes      whole labels, as in IFPRI's SAMs
#   is         farm, food or both             processed  what it is once it has been through a factory
#   extracted  what it is when it comes from a mine or a well
#   among_crops   is the crop only in a SAM that names other crops, and otherwise processed
#   fallback   counts only where nothing else matches
rice: {sectors: pdr, spending: cereals, is: farm food, processed: milled rice, words: 'rice\b|paddy|riz\b|arroz'}
wheat: {sectors: wht, spending: cereals, is: farm food, processed: cereal products, words: 'wheat|ble\b|trigo', codes: whea}
other cereals:
  {sectors: gro, spending: cereals, is: farm food, processed: cereal products, codes: maiz sorg ocer barl,
   words: 'cerea|grains?\b|maize|corn\b|sorg|millet|barley|teff|mais\b|maiz|milho'}
vegetables and fruit:
  {sectors: v_f, spending: produce, is: farm food, processed: preserved produce, codes: puls cass vege frui root ipot spot bean peas bana plan leaf hort,
   words: 'vegetables?\b(?! oil)|fruit|frut|pulses|legum|beans|roots?\b|tuber|cassava|manioc|mandioca|potato|banan|plantain|hortic|hortali|nuts\b'}
oilseeds:
  {sectors: osd, spending: oils, is: farm food, processed: oils and fats, codes: gnut oils soya,
   words: 'oil ?seed|groundnut|soy|soja|sesame|sunflower|arachide|oleagin'}
sugar crops: {sectors: c_b, spending: other_food, is: farm food, processed: sugar, words: 'sugar ?(cane|beet)|canne a sucre|cana de a[zc]ucar', codes: sugr}
fibre crops: {sectors: pfb, is: farm, processed: textiles, words: 'cot+on|algod|jute|sisal', codes: cott}
tobacco leaf: {sectors: ocr, spending: drink, is: farm, processed: beverages and tobacco, among_crops: true, words: 'tobacco|tabac', codes: toba}
"coffee, tea and cocoa":
  {sectors: ocr, spending: drink, is: farm food, processed: other food, codes: coff teal coco,
   words: 'coffee|tea\b|cocoa|cafe\b|cacao|cacau'}
crops: {sectors: pdr wht gro v_f osd c_b ocr, spending: cereals produce, is: farm food, processed: other food, words: 'crop|lavoura|cultivos', codes: ocrp}
cattle: {sectors: ctl, spending: meat, is: farm food, processed: meat, words: 'cattle|bovin|sheep|goats?\b', codes: catt cttl smlr}
other animals: {sectors: oap, spending: meat dairy, is: farm food, processed: meat, words: 'poultry|eggs?\b|pigs?\b|suinos|volaille|aves\b|honey', codes: poul hony}
raw milk: {sectors: rmk, spending: dairy, is: farm food, processed: dairy products, words: 'milk|lait\b|leche|leite'}
livestock: {sectors: ctl oap rmk, spending: meat dairy, is: farm food, processed: meat, words: 'livestock|live animals|elevage|ganader|pecuaria', codes: oliv lani}
wool: {sectors: wol, is: farm, processed: textiles, words: 'wool'}
forestry: {sectors: frs, is: farm, processed: wood products, words: 'fore?st(s|ry|al)?\b|logging|s[iy]lvic|florest', codes: fore}
fishing: {sectors: fsh, spending: fish, is: farm food, processed: preserved fish, words: 'fish|aquacul|peche|pesca'}
agriculture: {sectors: pdr wht gro v_f osd c_b pfb ocr ctl oap rmk, spending: food, is: farm food, processed: other food, words: 'agr(i|ic\w*|o|opec\w*)?\b|farm(s|ing)?\b'}

meat: {sectors: cmt omt, spending: meat, is: food, words: 'meat|viande|carnes?\b|abate\b'}
preserved fish: {sectors: ofd, spending: fish, is: food, words: 'seafood', codes: pfis fsea}
preserved produce: {sectors: ofd, spending: produce, is: food, codes: fveg}
oils and fats: {sectors: vol, spending: oils, is: food, words: 'fats\b|(vegetable|edible) oil|huiles?\b|aceites?\b|gorduras', codes: foil}
dairy products: {sectors: mil, spending: dairy, is: food, words: 'dairy|laitier|lacteo|laticinio', codes: dair}
milled rice: {sectors: pcr, spending: cereals, is: food}
cereal products: {sectors: ofd, spending: cereals, is: food, words: 'flour|bread|baker|pasta|farine|harina|boulang', codes: grai gmll bake}
sugar: {sectors: sgr, spending: other_food, is: food, words: 'sugar\b(?! (cane|beet))|(?<!a )sucre|(?<!cana de )a[zc]ucar', codes: suga sref}
other food: {sectors: ofd, spending: other_food, is: food, codes: ofoo conf}
food: {sectors: cmt omt vol mil pcr sgr ofd, spending: food, is: food, words: 'foods?(tuffs?)?\b|(agro ?)?aliment(?!acao)'}
beverages and tobacco: {sectors: b_t, spending: drink, words: 'beverag|boisson|bebida|cigar|fumo\b', codes: beve bevt ptob alco alcb}
animal feed: {sectors: ofd, words: 'feeds?\b|racoes'}

coal: {sectors: coa, words: 'coal|charbon|carvao'}
crude oil: {sectors: oil, processed: fuels, words: 'crude|oil\b(?! ?seed)(?<!vegetable oil)(?<!edible oil)'}
natural gas: {sectors: gas, words: 'natural gas|ga[sz] natur', codes: ngas}
minerals: {sectors: omn, words: 'ores?\b|quarr|minerio', codes: more omin}
mining: {fallback: true, sectors: coa oil omn, words: 'mining|mines?\b|mineria|extra[c]?ti[vf]'}
textiles: {sectors: tex, spending: clothing, words: 'textil|texteis', codes: text}
clothing: {sectors: wap, spending: clothing, words: 'cloth|apparel|garment|habillement|vestuario|prendas', codes: clth wear}
leather: {sectors: lea, spending: clothing, words: 'leather|footwear|cuir|cuero|couro|cal[zc]ado', codes: leat foot}
wood products: {sectors: lum, spending: furnishing, words: 'wood|timber|bois\b|made[i]?ra|furniture|meuble|mueble|moveis', codes: furn}
paper: {sectors: ppp, spending: recreation, words: 'paper|print|publishing|papier|papel', codes: papr prnt}
fuels: {sectors: p_c, extracted: crude oil, spending: transport, words: 'petrol|coke\b|refiner(y|ies)|diesel|gasolin', codes: petr}
chemicals: {sectors: crp, spending: other, words: 'chemic|chimi|quimic|fertili|engrais|rubber|plastic|plastiq|caoutch|borracha', codes: chem fert plas}
medicines: {sectors: crp, spending: health, words: 'pharmac|farmac|medicin', codes: phar}
building materials: {sectors: nmm, extracted: minerals, spending: furnishing, words: 'non ?metal|n(a?)o ?metal|c[ei]ment|glass|ceramic', codes: nmet ceme}
iron and steel: {sectors: i_s, extracted: minerals, words: 'iron\b(?! ore)|steel|acier|acero|sider'}
metals: {sectors: i_s nfm fmp, extracted: minerals, words: '(?<!non )(?<!nao )(?<!no )meta(l|is|ux)', codes: metl}
electronics: {sectors: ele, spending: recreation, words: 'electroni|eletroni|computers?\b'}
machinery: {sectors: ome, spending: furnishing, words: 'machin|maquin|(?<!transport )equipment|appliance', codes: mach}
vehicles: {sectors: mvh otn, spending: transport, words: 'vehic|veicul|automo|transport equipment|(equip\w+|materiels?) de transport', codes: vehi}
electricity: {sectors: ely, spending: housing, words: 'electrici|eletrici|electri\b|power\b|energia eletrica', codes: elec}
gas supply: {sectors: gdt, extracted: natural gas, spending: housing, words: '(?<!natural )(?<!oil and )ga[sz]\b(?! natur)'}
water: {sectors: wtr, spending: housing, words: 'water\b(?! transport)|sewe?r?age|eau\b|agua', codes: watr}
utilities: {sectors: ely gdt wtr, spending: housing, words: 'utilit'}
construction: {sectors: cns, spending: housing, words: 'constru|batiment|btp\b', codes: cons cnst}
trade: {sectors: trd, spending: other, words: 'trade\b|wholesale|retail|commerce|comerci', codes: trad}
hotels and restaurants: {sectors: trd, spending: other, words: 'hotel|restaura|accommodation|hebergement|alojam|alimentacao', codes: hotl}
transport: {sectors: otp wtp atp, spending: transport, words: '(?<!tos de )(?<!ipo de )(?<!iel de )(?<!els de )transpo(?!rt equipment)', codes: tran trns}
communication: {sectors: cmn, spending: transport, words: '(tele)?com+unica|postal', codes: comm}
finance: {sectors: ofi isr, spending: other, words: 'financ|bank|insurance|assurance|seguro', codes: fsrv fins}
dwellings: {sectors: dwe, spending: housing, words: 'real estate|dwelling|housing|i[mn]mobili|imobili', codes: real}
business services: {sectors: obs, spending: other, words: 'business|professional|legal\b', codes: bsrv}
recreation: {sectors: ros, spending: recreation, words: 'recreat|entertain|arts\b|sport|loisir'}
public administration: {sectors: osg, spending: other, words: 'public admin|administra\w+ publi|defen[cs]e', codes: padm puba adm}
education: {sectors: osg, spending: education, words: 'educa|enseignement|ensenanza', codes: educ}
health: {sectors: osg, spending: health, words: 'health|sante|salud|saude', codes: heal}
manufacturing:
  {fallback: true, sectors: tex wap lea lum ppp p_c crp nmm i_s nfm fmp ele ome mvh otn omf, spending: clothing furnishing, codes: oman man ind mfg,
   words: 'manufa|industr(y|ie|ia)\b'}
services: {fallback: true, sectors: trd otp cmn ofi isr obs ros osg, spending: other, words: 'servi(ce|cio|co)|tertiary', codes: osrv ser srv serv}
