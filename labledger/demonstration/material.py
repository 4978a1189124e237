"""What the simulated producer says of its brass, in both languages."""

SIGNERS = {"en": "SIM-1, director", "ru": "SIM-1, директор"}
UNCERTIFIED = (("As", "indicative", "35", "mg/kg"), ("Bi", "limit", "5", "mg/kg"))

TEXTS = {
    "en": {
        "title": "Simulated reference material of leaded brass",
        "batch": "1",
        "producer": "Simulated producer",
        "producer_address": "No address: this producer does not exist. rm@example.org",
        "description": "Simulated. Chips of 0.2 to 1 mm, 100 g in a glass jar.",
        "intended_use": "Checking the accuracy of analyses of brass, and validating methods for them.",
        "minimum_sample": "0.5 g",
        "traceability": "To the kilogram, through each laboratory's calibration with pure metals.",
        "storage": "Dry, in the closed jar, at 15 to 25 °C.",
        "handling": "Mix before use. Do not return what was taken to the jar.",
        "safety": "Contains lead. Do not breathe its dust.",
    },
    "ru": {
        "title": "Смоделированный стандартный образец состава свинцовой латуни",
        "producer": "Смоделированный изготовитель",
        "producer_address": "Адреса нет: этого изготовителя не существует. rm@example.org",
        "description": "Смоделирован. Стружка крупностью от 0,2 до 1 мм, по 100 г в стеклянной банке.",
        "intended_use": "Контроль точности результатов анализа латуней и аттестация методик измерений.",
        "minimum_sample": "0,5 г",
        "traceability": "К килограмму через градуировку по чистым металлам в каждой лаборатории.",
        "storage": "В сухом месте, в закрытой банке, при температуре от 15 до 25 °C.",
        "handling": "Перед применением перемешать. Отобранный материал в банку не возвращать.",
        "safety": "Содержит свинец. Не вдыхать пыль.",
    },
}
