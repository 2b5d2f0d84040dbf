"""Every menu, in the order of the menu bar."""

from workbench.gui.menus.base import Menu
from workbench.gui.menus.edit import EditMenu
from workbench.gui.menus.file import FileMenu
from workbench.gui.menus.help import HelpMenu
from workbench.gui.menus.month_end import MonthEndMenu
from workbench.gui.menus.plan import PlanMenu
from workbench.gui.menus.scenarios import ScenariosMenu
from workbench.gui.menus.settings import SettingsMenu
from workbench.gui.menus.view import ViewMenu

MENUS: tuple[type[Menu], ...] = (
    FileMenu,
    EditMenu,
    PlanMenu,
    MonthEndMenu,
    SettingsMenu,
    ScenariosMenu,
    ViewMenu,
    HelpMenu,
)
