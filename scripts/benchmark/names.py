"""Customers' names: with accents, two surnames, and some far more common than others."""

import random

GIVEN = """María José Juan Ana Luis Carolina Carlos Camila Jorge Sofía Andrés Valentina Sebastián
Francisca Matías Javiera Nicolás Catalina Tomás Daniela Cristián Constanza Felipe Isidora Diego Inés
Joaquín Paula Héctor Mónica Raúl Verónica Iván Ximena Óscar Ángela Pedro Rocío Benjamín Lucía"""
SURNAMES = """González Muñoz Rojas Díaz Pérez Soto Contreras Silva Martínez Sepúlveda Morales
Rodríguez López Fuentes Hernández Torres Araya Flores Espinoza Valenzuela Castillo Tapia Reyes
Gutiérrez Castro Pizarro Álvarez Vásquez Sánchez Fernández Ramírez Carrasco Gómez Cortés Herrera
Núñez Jara Vergara Rivera Figueroa Riquelme García Miranda Bravo Vera Molina Vega Campos Sandoval
Orellana Cárdenas Olivares Alarcón Zúñiga Ortiz Garrido Salazar Guzmán Henríquez Ibáñez"""


def names(count: int) -> list[str]:
    """The same in every run."""
    chance = random.Random(0)

    def draw(text: str) -> list[str]:
        words = text.split()
        return chance.choices(words, [1 / (rank + 5) for rank in range(len(words))], k=count)

    return [" ".join(it) for it in zip(draw(GIVEN), draw(SURNAMES), draw(SURNAMES), strict=True)]
